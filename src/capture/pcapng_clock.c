#include "pcapng_clock.h"

enum {
    BINARY = 0x80,
    MAX_BINARY_EXPONENT = 63,
    MAX_DECIMAL_EXPONENT = 19,
    MAX_DIVISOR_BITS = 34, /* so that a remainder times 10^9 fits 64 bits */
};

static uint64_t power_of_ten(unsigned exponent)
{
    uint64_t power = 1;
    while (exponent-- > 0)
        power *= 10;
    return power;
}

bool et_pcapng_clock_init(et_pcapng_clock *clock, uint8_t resolution, uint64_t offset_seconds)
{
    unsigned exponent = resolution % BINARY;
    *clock = (et_pcapng_clock){.divisor = 1, .multiplier = 1, .offset = offset_seconds * ET_SECOND};
    if (exponent > (resolution & BINARY ? MAX_BINARY_EXPONENT : MAX_DECIMAL_EXPONENT))
        return false;
    if (resolution & BINARY) {
        clock->shift = exponent > MAX_DIVISOR_BITS ? exponent - MAX_DIVISOR_BITS : 0;
        clock->divisor <<= exponent - clock->shift;
        clock->multiplier = ET_SECOND;
    } else if (exponent > 9) {
        clock->divisor = power_of_ten(exponent - 9);
    } else {
        clock->multiplier = (uint32_t)power_of_ten(9 - exponent);
    }
    return true;
}

et_time et_pcapng_clock_read(const et_pcapng_clock *clock, uint64_t ticks)
{
    uint64_t fraction = 0;
    if (clock->divisor > 1) {
        ticks >>= clock->shift;
        fraction = ticks % clock->divisor * clock->multiplier / clock->divisor;
        ticks /= clock->divisor;
    }
    return (et_time)((ticks * clock->multiplier + fraction + clock->offset) % ET_TIME_MAX);
}
