#include "eifeltrace/report/notes.h"

#include "goodput.h"
#include "ledger.h"
#include <stdlib.h>
#include <string.h>

/* Small, since every open flow has one. */
struct et_flow_notes {
    et_examination *examination; /* NULL once it has ended */
    et_flow_ledger *ledger;      /* NULL while nothing was resent */
    et_direction *in_period;     /* the counts of both sides; NULL if the period is all time */
    et_diagnosis *diagnosis;     /* the record's, if that holds anything to free */
    et_goodput *goodput;         /* NULL unless it is kept */
    et_time_budget time[2];
};

static void count_packet(et_direction *counts, const et_packet *packet)
{
    et_role role = packet->role;
    if (role == ET_ROLE_ORIGINAL || role == ET_ROLE_RETRANSMISSION ||
        role == ET_ROLE_LATE_ORIGINAL) {
        counts->segments++;
        counts->bytes += packet->length;
    }
    counts->packets += role != ET_ROLE_CAPTURE_COPY && role != ET_ROLE_ICMP;
    counts->late_originals += role == ET_ROLE_LATE_ORIGINAL;
    counts->network_copies += role == ET_ROLE_NETWORK_COPY;
    counts->capture_copies += role == ET_ROLE_CAPTURE_COPY;
    counts->keep_alives += role == ET_ROLE_KEEP_ALIVE;
    counts->window_probes += role == ET_ROLE_WINDOW_PROBE;
}

static void take_counts(et_direction *facts, const et_direction *counts)
{
    facts->segments = counts->segments;
    facts->bytes = counts->bytes;
    facts->packets = counts->packets;
    facts->late_originals = counts->late_originals;
    facts->network_copies = counts->network_copies;
    facts->capture_copies = counts->capture_copies;
    facts->keep_alives = counts->keep_alives;
    facts->window_probes = counts->window_probes;
}

static bool count_in_period(et_flow_notes *self, et_period period, const et_trace *trace,
                            et_error *error)
{
    if (period.from == ET_ALL_TIME.from && period.to == ET_ALL_TIME.to)
        return true;
    if (!self->in_period)
        self->in_period = calloc(2, sizeof *self->in_period);
    if (!self->in_period)
        return et_fail_memory(error);
    for (size_t i = 0; i < trace->count; i++)
        if (et_period_holds(period, trace->items[i].time))
            count_packet(&self->in_period[trace->items[i].from], &trace->items[i]);
    return true;
}

bool et_flow_notes_add(et_flow_notes **notes, const et_note_taking *taking, const et_flow *stretch,
                       const et_judgements *judgements, et_error *error)
{
    if (!*notes) {
        *notes = malloc(sizeof **notes);
        if (!*notes)
            return et_fail_memory(error);
        **notes = (et_flow_notes){0};
    }
    et_flow_notes *self = *notes;
    if (taking->keeps_goodput && !et_goodput_add(&self->goodput, taking->period, stretch))
        return et_fail_memory(error);
    return et_examine(&self->examination, taking->period, stretch, judgements, error) &&
           et_flow_ledger_add(&self->ledger, taking, stretch, judgements, error) &&
           count_in_period(self, taking->period, &stretch->trace, error);
}

bool et_flow_notes_end(et_flow_notes *notes, const et_flow *flow, et_error *error)
{
    if (!notes->examination)
        return true;
    et_diagnosis diagnosis;
    const bool ok = et_examination_finish(notes->examination, flow, &diagnosis, error);
    et_examination_free(notes->examination);
    notes->examination = NULL;
    if (!ok)
        return false;
    memcpy(notes->time, diagnosis.time, sizeof notes->time);
    if (!diagnosis.stalls.items && !diagnosis.shares.items && !diagnosis.runs[ET_CLIENT].items &&
        !diagnosis.runs[ET_SERVER].items)
        return true;
    notes->diagnosis = malloc(sizeof diagnosis);
    if (!notes->diagnosis) {
        et_diagnosis_free(&diagnosis);
        return et_fail_memory(error);
    }
    *notes->diagnosis = diagnosis;
    return true;
}

bool et_flow_notes_finish(et_flow_notes *notes, const et_note_taking *taking, const et_flow *flow,
                          et_flow_record *record, et_error *error)
{
    et_flow_record_init(record, flow, taking->pairing);
    if (!notes)
        return true;
    if (!et_flow_notes_end(notes, flow, error))
        return false;
    if (notes->diagnosis)
        record->diagnosis = *notes->diagnosis;
    for (size_t side = 0; side < 2; side++) {
        record->directions[side].time = record->diagnosis.time[side] = notes->time[side];
        if (notes->in_period)
            take_counts(&record->directions[side].facts, &notes->in_period[side]);
    }
    if (notes->goodput) {
        record->goodput = notes->goodput->bins.items;
        record->goodput_count = notes->goodput->bins.count;
        record->has_goodput = true;
    }
    return !notes->ledger || et_flow_ledger_finish(notes->ledger, flow, record, error);
}

bool et_flow_notes_check(const et_flow_notes *notes, et_error *error)
{
    return !notes || !notes->ledger || et_flow_ledger_check(notes->ledger, error);
}

void et_flow_notes_free(et_flow_notes *notes)
{
    if (!notes)
        return;
    et_examination_free(notes->examination);
    if (notes->ledger)
        et_flow_ledger_free(notes->ledger);
    if (notes->diagnosis)
        et_diagnosis_free(notes->diagnosis);
    if (notes->goodput)
        et_goodput_free(notes->goodput);
    free(notes->diagnosis);
    free(notes->in_period);
    free(notes);
}
