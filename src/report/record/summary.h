/* The totals of a report. All follow from its flows and captures, so `merge` finds the same. */
#ifndef EIFELTRACE_REPORT_SUMMARY_H
#define EIFELTRACE_REPORT_SUMMARY_H

#include "eifeltrace/report/record.h"

enum {
    ET_SCHEMA = 1
};

typedef struct {
    et_traffic traffic;
    bool is_partial;
    uint64_t flows;
    uint64_t segments;
    uint64_t bytes;
    et_verdict_tally tally;
    et_flow_totals totals;
    et_time stalled;
    bool is_diagnosed;          /* at least in part */
    uint64_t undiagnosed_flows; /* from older reports */
    uint64_t late_originals;
    uint64_t network_copies;
    uint64_t capture_copies;
    uint64_t keep_alives;
    uint64_t window_probes;
    et_cost_totals cost;
    double lost_share;
    const et_capture_record *captures;
    size_t capture_count;
} et_summary;

/* Of two spans, within 0..ET_TIME_MAX whatever a merged report holds. */
static inline et_time et_time_sum(et_time sum, et_time more)
{
    return sum + et_min(et_max(more, 0), ET_TIME_MAX - sum);
}

void et_summary_add_flow(et_summary *summary, const et_flow_record *flow);

/* Call once, after the last flow. */
void et_summary_finish(et_summary *summary);

#endif
