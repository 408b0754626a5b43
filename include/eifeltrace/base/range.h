/* Sequence numbers that do not wrap, half-open ranges of them, and 32-bit serial arithmetic. */
#ifndef EIFELTRACE_BASE_RANGE_H
#define EIFELTRACE_BASE_RANGE_H

#include <stdbool.h>
#include <stdint.h>

/* Relative: the SYN is 0. Negative for bytes from before a capture that starts mid-flow. */
typedef int64_t et_seq;

typedef struct {
    et_seq start;
    et_seq end; /* the first byte not included */
} et_range;

static inline int64_t et_min(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t et_max(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline uint16_t et_saturate16(int64_t value)
{
    return (uint16_t)et_max(0, et_min(value, UINT16_MAX));
}

static inline uint32_t et_saturate32(int64_t value)
{
    return (uint32_t)et_max(0, et_min(value, UINT32_MAX));
}

static inline int64_t et_range_length(et_range range)
{
    return et_max(0, range.end - range.start);
}

static inline bool et_range_is_empty(et_range range)
{
    return range.end <= range.start;
}

static inline et_range et_range_intersect(et_range a, et_range b)
{
    return (et_range){et_max(a.start, b.start), et_min(a.end, b.end)};
}

static inline bool et_range_overlaps(et_range a, et_range b)
{
    return !et_range_is_empty(et_range_intersect(a, b));
}

static inline bool et_range_covers(et_range outer, et_range inner)
{
    return outer.start <= inner.start && inner.end <= outer.end;
}

/* a - b for wire values that wrap at 2^32: sequence numbers and timestamps. */
static inline int32_t et_serial_diff(uint32_t a, uint32_t b)
{
    return (int32_t)(a - b);
}

static inline bool et_serial_before(uint32_t a, uint32_t b)
{
    return et_serial_diff(a, b) < 0;
}

/* The relative number closest to `near` that the wire value stands for. */
static inline et_seq et_seq_unwrap(uint32_t wire, uint32_t initial, et_seq near)
{
    return near + et_serial_diff(wire - initial, (uint32_t)near);
}

#endif
