/* The clock of a pcapng interface: ticks of any power of ten or two, and an offset. */
#ifndef EIFELTRACE_CAPTURE_PCAPNG_CLOCK_H
#define EIFELTRACE_CAPTURE_PCAPNG_CLOCK_H

#include "eifeltrace/base/time.h"
#include <stdbool.h>

/* A tick lasts multiplier / (divisor << shift) nanoseconds. */
typedef struct {
    uint64_t divisor;
    uint32_t multiplier;
    uint32_t shift;
    uint64_t offset; /* in nanoseconds, modulo 2^64 */
} et_pcapng_clock;

/* `resolution` is the value of the if_tsresol option. False if a second overflows 64 bits. */
bool et_pcapng_clock_init(et_pcapng_clock *clock, uint8_t resolution, uint64_t offset_seconds);

/* An absurd date wraps around at ET_TIME_MAX, which keeps the gaps between its packets right. */
et_time et_pcapng_clock_read(const et_pcapng_clock *clock, uint64_t ticks);

#endif
