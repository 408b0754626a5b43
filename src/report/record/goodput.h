/*
 * When a flow's payload was first acknowledged, or in a one-way capture first sent, in a bounded
 * number of bins. Their length is ET_SHORTEST_BIN, doubled as often as need be, and they begin at
 * its multiples. So they fall whole into any longer bins of that kind.
 */
#ifndef EIFELTRACE_REPORT_GOODPUT_H
#define EIFELTRACE_REPORT_GOODPUT_H

#include "eifeltrace/report/record.h"

#define ET_SHORTEST_BIN (125 * ET_MICROSECOND)

enum {
    ET_MAX_BINS = 160
};

/* The number of the bin that holds the time, which may be negative. */
static inline int64_t et_bin_number(et_time time, et_time length)
{
    return time / length - (time % length < 0);
}

/* Zero is empty. */
typedef struct {
    ET_ARRAY(et_goodput_bin) bins; /* those that hold anything, in order */
    unsigned doublings;
    struct {
        et_seq sent;
        et_seq counted;
        bool has_data;
    } sides[2];
} et_goodput;

/* `*goodput` starts as NULL. False when memory has run out. */
bool et_goodput_add(et_goodput **goodput, et_period period, const et_flow *stretch);

void et_goodput_free(et_goodput *goodput);

#endif
