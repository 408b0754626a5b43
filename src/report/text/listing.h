/* A sentence's list: "a", "a and b", "a, b and c". */
#ifndef EIFELTRACE_REPORT_LISTING_H
#define EIFELTRACE_REPORT_LISTING_H

#include "../record/summary.h"
#include "eifeltrace/report/layout.h"

/* Zero is empty; what does not fit is dropped. */
typedef struct {
    et_cell items[ET_SKIP_COUNT];
    size_t count;
    char text[1024];
} et_listing;

void et_listing_add(et_listing *listing, const char *item);

/* Adds "2 keep-alives", unless there are none. */
void et_listing_add_count(et_listing *listing, uint64_t count, const char *one, const char *many);

/* Adds the parts longer than `least`, the longest first: "2.8 s idle". */
void et_listing_add_times(et_listing *listing, const et_time_budget *time, et_time least);

/* What looks like a retransmission, and is none. */
void et_listing_add_look_alikes(et_listing *listing, const et_summary *summary);

void et_listing_add_skipped(et_listing *listing, const et_traffic *traffic);

const char *et_listing_text(et_listing *listing);

#endif
