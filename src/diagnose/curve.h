/*
 * Bytes that passed and bytes that were lost, in bins of time. A bin is a power of two wide and
 * starts at a multiple of that, so the curves of flows add up to the same sum in any order.
 */
#ifndef EIFELTRACE_DIAGNOSE_CURVE_H
#define EIFELTRACE_DIAGNOSE_CURVE_H

#include "eifeltrace/diagnose/diagnosis.h"

enum {
    ET_CURVE_BINS = 96
};

typedef struct {
    int64_t passed;
    int64_t lost;
} et_curve_bin;

/* Zero is the empty curve. */
typedef struct {
    int64_t first; /* bins[0] starts at first << shift */
    int64_t count;
    int shift;
    et_curve_bin bins[ET_CURVE_BINS];
} et_curve;

/* The bin of that time. Bins are widened as far as needed to reach it. */
et_curve_bin *et_curve_at(et_curve *curve, et_time time);

/* Fails for lack of memory. */
bool et_curve_store(const et_curve *curve, et_trouble_share *share);

/* Adds what et_curve_store() wrote, and ignores a series that it cannot have written. */
void et_curve_add_stored(et_curve *curve, const et_trouble_share *share);

#endif
