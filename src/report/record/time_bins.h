/*
 * Totals by time. The bins are of one round length, and begin at its multiples by the clock. They
 * grow until they cover all the flows, so the order of those changes nothing.
 */
#ifndef EIFELTRACE_REPORT_TIME_BINS_H
#define EIFELTRACE_REPORT_TIME_BINS_H

#include "group.h"

enum {
    ET_MAX_TIME_BINS = 60
};

typedef struct {
    et_time stalled;
    et_verdict_tally tally;
    uint64_t flows_begun;
    uint64_t flows_ended;
} et_time_bin;

/* Zero is empty. */
typedef struct {
    et_time_bin items[ET_MAX_TIME_BINS];
    size_t count;
    int64_t first; /* its number, counted from 1970 */
    et_time length;
    size_t step; /* to the next length */
} et_time_bins;

/* The flow must bring its retransmissions. */
void et_time_bins_add(et_time_bins *bins, const et_flow_record *flow,
                      const et_capture_record *capture);

et_group_record et_time_bins_get(const et_time_bins *bins, size_t index);

#endif
