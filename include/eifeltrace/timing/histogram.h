/* Sums up any number of times in bounded memory. */
#ifndef EIFELTRACE_TIMING_HISTOGRAM_H
#define EIFELTRACE_TIMING_HISTOGRAM_H

#include "eifeltrace/base/array.h"
#include "eifeltrace/base/time.h"

/* Quantiles are exact up to this many values. Beyond, low bits of the values are given up. */
enum {
    ET_HISTOGRAM_ROOM = 8192
};

/* All zero without values. */
typedef struct {
    uint64_t count;
    et_time min;
    et_time median;
    et_time max;
    double sum;
} et_spread;

typedef struct {
    et_time value;
    uint64_t count;
} et_histogram_bin;

/* Zero is empty. */
typedef struct {
    et_spread spread; /* without its median */
    ET_ARRAY(et_histogram_bin) bins;
    int precision; /* the leading bits kept of each value; 0 for all */
} et_histogram;

/* Fails only for lack of memory. */
bool et_histogram_add(et_histogram *histogram, et_time value);

/* The value that `rank` others come before. The rank must be below the count. */
et_time et_histogram_value(et_histogram *histogram, uint64_t rank);

et_spread et_histogram_spread(et_histogram *histogram);

void et_histogram_free(et_histogram *histogram);

#endif
