/* Rates, and other amounts that are worked out in doubles and reported as counts. */
#ifndef EIFELTRACE_BASE_RATE_H
#define EIFELTRACE_BASE_RATE_H

#include "eifeltrace/base/time.h"
#include <math.h>

/* For an amount that is not negative. Capped, so that an absurd one still fits an int64_t. */
static inline uint64_t et_round_count(double amount)
{
    return (uint64_t)llround(fmin(amount, 1e18));
}

/* Bits a second. The duration must be positive. */
static inline uint64_t et_bit_rate(uint64_t bytes, et_time duration)
{
    return et_round_count(8 * (double)bytes / et_time_seconds(duration));
}

#endif
