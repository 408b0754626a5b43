/* Points and spans of time, in nanoseconds. */
#ifndef EIFELTRACE_BASE_TIME_H
#define EIFELTRACE_BASE_TIME_H

#include <stdint.h>

typedef int64_t et_time;

#define ET_MICROSECOND INT64_C(1000)
#define ET_MILLISECOND INT64_C(1000000)
#define ET_SECOND INT64_C(1000000000)

/* Readers keep capture times within 0..ET_TIME_MAX (the year 2116), so differences are safe. */
#define ET_TIME_MAX (INT64_C(1) << 62)

static inline double et_time_seconds(et_time time)
{
    return (double)time / (double)ET_SECOND;
}

#endif
