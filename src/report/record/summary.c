#include "summary.h"

static void add_counts(uint64_t *sums, const uint64_t *counts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        sums[i] += counts[i];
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
    summary->tally.total += direction->tally.total;
    add_counts(summary->tally.counts, direction->tally.counts, ET_VERDICT_COUNT);
    add_counts(summary->tally.bytes, direction->tally.bytes, ET_VERDICT_COUNT);
}

void et_summary_add_flow(et_summary *summary, const et_flow_record *flow)
{
    summary->flows++;
    summary->episodes += flow->episode_count;
    add_direction(summary, &flow->directions[ET_CLIENT]);
    add_direction(summary, &flow->directions[ET_SERVER]);
    add_counts(summary->cost.values, flow->cost.values, ET_COST_TOTAL_COUNT);
    for (size_t i = 0; i < flow->retransmission_count; i++) {
        et_retransmission_record record;
        flow->get_retransmission(flow->source, i, ET_IN_BRIEF, &record);
        summary->triggers[record.trigger]++;
        summary->causes[record.cause] += record.verdict != ET_VERDICT_UNKNOWN;
        summary->proven += record.certainty == ET_CERTAINTY_PROVEN;
    }
}

static void add_traffic(et_traffic *sum, const et_traffic *traffic)
{
    if (traffic->has_start && (!sum->has_start || traffic->start < sum->start)) {
        sum->start = traffic->start;
        sum->has_start = true;
    }
    sum->duration += et_min(traffic->duration, ET_TIME_MAX - sum->duration);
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
    summary->lost_share = et_cost_totals_lost_share(&summary->cost);
}
