/* The clock of a pcapng interface: ticks of any power of ten or two, and an offset. */
#ifndef CAPTURE_PCAPNG_CLOCK_H
#define CAPTURE_PCAPNG_CLOCK_H

#include "eifeltrace/base/time.h"
#include <stdbool.h>

/* A tick lasts multiplier / (divisor << shift) nanoseconds. */
typedef struct {
    uint64_t divisor;
    uint32_t multiplier;
    uint32_t shift;
    int64_t offset_seconds;
} et_pcapng_clock;

/* `resolution` is the value of the if_tsresol option. False if a second overflows 64 bits. */
bool et_pcapng_clock_init(et_pcapng_clock *clock, uint8_t resolution, int64_t offset_seconds);

/* False if the time lies outside 0..ET_TIME_MAX. */
bool et_pcapng_clock_read(const et_pcapng_clock *clock, uint64_t ticks, et_time *time);

#endif
