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
    et_tally tally;
    uint64_t proven;
    uint64_t episodes;
    uint64_t causes[ET_CAUSE_COUNT]; /* of the spurious and the genuine */
    uint64_t triggers[ET_TRIGGER_COUNT];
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

void et_summary_add_flow(et_summary *summary, const et_flow_record *flow);

/* Call once, after the last flow. */
void et_summary_finish(et_summary *summary);

#endif
