#include "ledger.h"

#include <stdlib.h>

/* A side's last episode, if it slowed the sender: for how long, only the next one will tell. */
typedef struct {
    et_episode_record record;
    size_t index;
} slowdown;

struct et_flow_ledger {
    et_verdict_tally tallies[2];
    et_flow_totals totals;
    uint64_t proofs[ET_DOUBT_MASKS]; /* by what they assume, as a later stretch may void them */
    et_cost_totals cost;
    bool knows_undo[2];
    slowdown *slowdowns[2];
    et_long_list retransmissions;
    et_long_list episodes;
    const et_flow *flow; /* once it has ended */
    const et_diagnosis *diagnosis;
    et_error *failure; /* to read the lists, or NULL */
    bool has_failed;
};

static bool add_retransmission(et_flow_ledger *self, const et_note_taking *taking,
                               const et_judged_flow *judged, size_t index, et_error *error)
{
    if (!et_period_holds(taking->period, judged->flow->retransmissions.items[index].time))
        return true;
    et_retransmission_record record;
    et_retransmission_record_init(&record, judged, index,
                                  taking->shelf ? taking->detail : ET_IN_BRIEF);
    et_verdict_tally_count(&self->tallies[record.from], &record);
    et_flow_totals_count(&self->totals, &record);
    self->proofs[record.assumes] += record.certainty == ET_CERTAINTY_PROVEN;
    return !taking->shelf || et_long_list_add(&self->retransmissions, &record, error);
}

static bool end_slowdown(et_flow_ledger *self, const et_flow *flow, et_side side, et_time until,
                         et_error *error)
{
    slowdown *last = self->slowdowns[side];
    if (!last)
        return true;
    et_episode_record *record = &last->record;
    record->cost.lost_bytes =
        et_cost_lost_bytes(&record->cost, &flow->directions[side], until - record->facts.end_time);
    self->cost.values[ET_COST_LOST_BYTES] += record->cost.lost_bytes;
    bool ok =
        !self->episodes.shelf || et_long_list_set(&self->episodes, last->index, record, error);
    free(last);
    self->slowdowns[side] = NULL;
    return ok;
}

static bool add_cost(et_flow_ledger *self, et_episode_record *record, et_error *error)
{
    et_side side = record->facts.from;
    record->cost.lost_bytes = 0;
    et_cost_totals_add(&self->cost, &record->cost, record->has_response ? &record->response : NULL);
    self->knows_undo[side] |= record->knows_undo;
    if (record->cost.undo != ET_UNDO_NO)
        return true;
    self->slowdowns[side] = malloc(sizeof(slowdown));
    if (!self->slowdowns[side])
        return et_fail_memory(error);
    *self->slowdowns[side] = (slowdown){*record, self->episodes.count};
    return true;
}

static bool add_episode(et_flow_ledger *self, const et_note_taking *taking,
                        const et_judged_flow *judged, size_t index, et_error *error)
{
    const et_episode *facts = &judged->flow->episodes.items[index];
    if (!end_slowdown(self, judged->flow, facts->from, facts->start_time, error))
        return false;
    if (!et_period_overlaps(taking->period, facts->start_time, facts->end_time))
        return true;
    self->totals.episodes++;
    if (!taking->shelf && !judged->judgements->episodes[index].opened_needlessly)
        return true;
    et_episode_record record;
    et_episode_record_init(&record, judged, index, taking->shelf ? taking->detail : ET_IN_BRIEF);
    return (!record.has_cost || add_cost(self, &record, error)) &&
           (!taking->shelf || et_long_list_add(&self->episodes, &record, error));
}

bool et_flow_ledger_add(et_flow_ledger **ledger, const et_note_taking *taking,
                        const et_flow *stretch, const et_judgements *judgements, et_error *error)
{
    if (stretch->retransmissions.count == 0)
        return true;
    if (!*ledger) {
        *ledger = malloc(sizeof **ledger);
        if (!*ledger)
            return et_fail_memory(error);
        **ledger = (et_flow_ledger){
            .retransmissions = {taking->shelf, .item_size = sizeof(et_retransmission_record)},
            .episodes = {taking->shelf, .item_size = sizeof(et_episode_record)},
        };
    }
    const et_judged_flow judged = {stretch, judgements, taking->pairing};
    bool ok = true;
    for (size_t i = 0; ok && i < stretch->retransmissions.count; i++)
        ok = add_retransmission(*ledger, taking, &judged, i, error);
    for (size_t i = 0; ok && i < stretch->episodes.count; i++)
        ok = add_episode(*ledger, taking, &judged, i, error);
    return ok;
}

static void fetch(et_flow_ledger *self, et_long_list *list, size_t index, void *record)
{
    et_error error;
    if (et_long_list_get(list, index, record, &error) || self->has_failed)
        return;
    self->has_failed = true;
    self->failure = malloc(sizeof error);
    if (self->failure)
        *self->failure = error;
}

static void get_retransmission(void *source, size_t index, et_retransmission_record *record)
{
    et_flow_ledger *self = source;
    fetch(self, &self->retransmissions, index, record);
    if (!et_judgement_is_proven(record->assumes, self->flow))
        record->certainty = ET_CERTAINTY_INFERRED;
    record->kind =
        et_diagnosis_kind_of(self->diagnosis, &(et_retransmission){.frame = record->frame,
                                                                   .from = (uint8_t)record->from});
    record->has_kind = true;
}

static void get_episode(void *source, size_t index, et_episode_record *record)
{
    et_flow_ledger *self = source;
    fetch(self, &self->episodes, index, record);
}

bool et_flow_ledger_finish(et_flow_ledger *ledger, const et_flow *flow, et_flow_record *record,
                           et_error *error)
{
    for (et_side side = ET_CLIENT; side <= ET_SERVER; side++) {
        const et_direction *sender = &flow->directions[side];
        if (!end_slowdown(ledger, flow, side, sender->last_data_time, error))
            return false;
        if (ledger->knows_undo[side])
            ledger->cost.values[ET_COST_GOODPUT_BYTES] += sender->goodput_bytes;
        record->directions[side].tally = ledger->tallies[side];
    }
    for (unsigned assumes = 0; assumes < ET_DOUBT_MASKS; assumes++)
        if (!et_judgement_is_proven(assumes, flow))
            ledger->totals.proven -= ledger->proofs[assumes];
    ledger->flow = flow;
    ledger->diagnosis = &record->diagnosis;
    record->totals = &ledger->totals;
    record->cost = ledger->cost;
    record->has_cost = ledger->cost.values[ET_COST_EPISODES] > 0;
    record->retransmission_count = ledger->retransmissions.count;
    record->episode_count = ledger->episodes.count;
    record->get_retransmission = get_retransmission;
    record->get_episode = get_episode;
    record->source = ledger;
    return true;
}

bool et_flow_ledger_check(const et_flow_ledger *ledger, et_error *error)
{
    if (!ledger->has_failed)
        return true;
    return ledger->failure ? et_fail(error, "%s", ledger->failure->message) : et_fail_memory(error);
}

void et_flow_ledger_free(et_flow_ledger *ledger)
{
    et_long_list_free(&ledger->retransmissions);
    et_long_list_free(&ledger->episodes);
    free(ledger->slowdowns[ET_CLIENT]);
    free(ledger->slowdowns[ET_SERVER]);
    free(ledger->failure);
    free(ledger);
}
