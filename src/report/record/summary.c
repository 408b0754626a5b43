#include "summary.h"

#include <string.h>

static void add_counts(uint64_t *sums, const uint64_t *counts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        sums[i] += counts[i];
}

void et_verdict_tally_count(et_verdict_tally *tally, const et_retransmission_record *record)
{
    tally->total++;
    tally->counts[record->verdict]++;
    tally->bytes[record->verdict] += record->length;
}

void et_verdict_tally_add(et_verdict_tally *tally, const et_verdict_tally *more)
{
    tally->total += more->total;
    add_counts(tally->counts, more->counts, ET_VERDICT_COUNT);
    add_counts(tally->bytes, more->bytes, ET_VERDICT_COUNT);
}

static void count_unknown_reason(et_flow_totals *totals, const char *reason, uint64_t count)
{
    for (size_t i = 0; i < ET_MAX_REASONS; i++) {
        if (!totals->unknown_reasons[i].text)
            totals->unknown_reasons[i].text = reason;
        if (strcmp(totals->unknown_reasons[i].text, reason) == 0) {
            totals->unknown_reasons[i].count += count;
            return;
        }
    }
}

void et_flow_totals_count(et_flow_totals *totals, const et_retransmission_record *record)
{
    totals->triggers[record->trigger]++;
    totals->proven += record->certainty == ET_CERTAINTY_PROVEN;
    totals->lost[record->lost] += record->verdict == ET_VERDICT_GENUINE;
    if (record->verdict == ET_VERDICT_UNKNOWN)
        count_unknown_reason(totals, record->reason, 1);
    else
        totals->causes[record->cause]++;
}

void et_flow_totals_add(et_flow_totals *totals, const et_flow_totals *more)
{
    totals->episodes += more->episodes;
    totals->proven += more->proven;
    add_counts(totals->causes, more->causes, ET_CAUSE_COUNT);
    add_counts(totals->triggers, more->triggers, ET_TRIGGER_COUNT);
    add_counts(totals->lost, more->lost, ET_LOST_COUNT);
    for (size_t i = 0; i < ET_MAX_REASONS && more->unknown_reasons[i].text; i++)
        count_unknown_reason(totals, more->unknown_reasons[i].text, more->unknown_reasons[i].count);
}

static void add_direction(et_summary *summary, const et_direction_record *direction)
{
    summary->segments += direction->facts.segments;
    summary->bytes += direction->facts.bytes;
    summary->late_originals += direction->facts.late_originals;
    summary->network_copies += direction->facts.network_copies;
    summary->capture_copies += direction->facts.capture_copies;
    summary->keep_alives += direction->facts.keep_alives;
    summary->window_probes += direction->facts.window_probes;
    summary->stalled = et_time_sum(summary->stalled, direction->time.stalled);
}

void et_summary_add_flow(et_summary *summary, const et_flow_record *flow)
{
    summary->flows++;
    summary->undiagnosed_flows += !flow->directions[ET_CLIENT].has_time;
    add_direction(summary, &flow->directions[ET_CLIENT]);
    add_direction(summary, &flow->directions[ET_SERVER]);
    if (!flow->totals)
        return;
    et_verdict_tally_add(&summary->tally, &flow->directions[ET_CLIENT].tally);
    et_verdict_tally_add(&summary->tally, &flow->directions[ET_SERVER].tally);
    add_counts(summary->cost.values, flow->cost.values, ET_COST_TOTAL_COUNT);
    et_flow_totals_add(&summary->totals, flow->totals);
}

static void add_traffic(et_traffic *sum, const et_traffic *traffic)
{
    if (traffic->has_start && (!sum->has_start || traffic->start < sum->start)) {
        sum->start = traffic->start;
        sum->has_start = true;
    }
    sum->duration = et_time_sum(sum->duration, traffic->duration);
    sum->packets += traffic->packets;
    sum->tcp_packets += traffic->tcp_packets;
    add_counts(sum->skipped, traffic->skipped, ET_SKIP_COUNT);
}

void et_summary_finish(et_summary *summary)
{
    for (size_t i = 0; i < summary->capture_count; i++) {
        add_traffic(&summary->traffic, &summary->captures[i].traffic);
        summary->is_partial |= summary->captures[i].reading != ET_READING_COMPLETE;
    }
    summary->is_diagnosed = summary->flows == 0 || summary->undiagnosed_flows < summary->flows;
    summary->lost_share = et_cost_totals_lost_share(&summary->cost);
}
