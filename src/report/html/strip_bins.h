/* Goodput, stalls and retransmissions of all flows over time, in bins that grow to cover them. */
#ifndef EIFELTRACE_REPORT_HTML_STRIP_BINS_H
#define EIFELTRACE_REPORT_HTML_STRIP_BINS_H

#include "../record/goodput.h"

typedef enum {
    ET_STRIP_BYTES,
    ET_STRIP_STALLED, /* nanoseconds, summed over the senders */
    ET_STRIP_RESENT,  /* plus an et_verdict */
    ET_STRIP_VALUES = ET_STRIP_RESENT + ET_VERDICT_COUNT,
} et_strip_value;

/* Zero is empty. */
typedef struct {
    double items[ET_MAX_BINS][ET_STRIP_VALUES];
    size_t count;
    int64_t first; /* its number */
    et_time length;
    et_time origin;    /* since 1970: where bin number 0 begins */
    bool is_estimated; /* the goodput, as stored reports do not hold its course */
    bool lacks_stalls; /* past the most that a flow lists */
} et_strip_bins;

/* The flow must bring its retransmissions. */
void et_strip_bins_add(et_strip_bins *bins, const et_flow_record *flow,
                       const et_capture_record *capture);

/* Where a time since 1970 lies, counted in bins from the first. */
double et_strip_bins_place(const et_strip_bins *bins, et_time date);

#endif
