/*
 * The timeout is random, between the round trip and a limit of 2 to 20 seconds. The limit grows
 * with the flow's share in the congestion (its window against its recent largest) and with the
 * contention (a small average window means many flows). There is no backoff.
 */
#include "wb_rto.h"

#include "rfc6298.h"

#include <math.h>

/* SplitMix64. */
static uint64_t next_random(uint64_t *state)
{
    uint64_t value = *state += UINT64_C(0x9e3779b97f4a7c15);
    value = (value ^ value >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    value = (value ^ value >> 27) * UINT64_C(0x94d049bb133111eb);
    return value ^ value >> 31;
}

void et_wb_rto_init(et_wb_rto *timer, uint64_t seed, uint64_t stream)
{
    *timer = (et_wb_rto){.random = next_random(&seed) ^ stream};
}

void et_wb_rto_observe_window(et_wb_rto *timer, double window)
{
    /* The paper leaves the average open: this is the gain of SRTT. */
    double gain = timer->average_window > 0 ? 1.0 / 8 : 1;
    timer->average_window += gain * (window - timer->average_window);
    timer->window = window;
    timer->max_window = fmax(timer->max_window, window);
}

void et_wb_rto_expire(et_wb_rto *timer)
{
    timer->window = timer->max_window = 1;
}

/* c, of equation 4. */
static double penalty(const et_wb_rto *timer)
{
    if (timer->window < timer->max_window / 2)
        return 1;
    return timer->window < timer->max_window * 3 / 4 ? 1.5 : 2;
}

/* a, of equation 5. The last weight also serves above the paper's last threshold of 50. */
static double contention_seconds(const et_wb_rto *timer)
{
    if (timer->average_window < 5)
        return 10;
    if (timer->average_window < 10)
        return 5;
    return timer->average_window < 30 ? 3 : 2;
}

et_time et_wb_rto_limit(const et_wb_rto *timer)
{
    return et_max(timer->rtt, (et_time)(penalty(timer) * contention_seconds(timer) * ET_SECOND));
}

et_time et_wb_rto_draw(et_wb_rto *timer)
{
    if (timer->rtt == 0)
        return ET_INITIAL_RTO;
    uint64_t choices = (uint64_t)(et_wb_rto_limit(timer) - timer->rtt) + 1;
    return timer->rtt + (et_time)(next_random(&timer->random) % choices); /* equation 6 */
}
