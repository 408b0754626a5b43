#include "rfc6298.h"

#include <stdlib.h>

static void set_rto(et_rfc6298 *timer, et_time rto)
{
    timer->rto = et_min(et_max(rto, timer->min_rto), ET_MAX_RTO); /* 2.4, 2.5 */
}

void et_rfc6298_init(et_rfc6298 *timer, const et_timer_options *options)
{
    *timer = (et_rfc6298){.min_rto = options->min_rto, .granularity = options->granularity};
    set_rto(timer, ET_INITIAL_RTO); /* 2.1 */
}

void et_rfc6298_sample(et_rfc6298 *timer, et_time rtt)
{
    if (timer->srtt == 0) { /* 2.2 */
        timer->srtt = rtt;
        timer->rttvar = rtt / 2;
    } else { /* 2.3 */
        timer->rttvar += (llabs(timer->srtt - rtt) - timer->rttvar) / 4;
        timer->srtt += (rtt - timer->srtt) / 8;
    }
    /* Capped first, so that a jump of the capture's clock cannot overflow. */
    et_time margin = 4 * et_min(timer->rttvar, ET_MAX_RTO);
    set_rto(timer, timer->srtt + et_max(timer->granularity, margin));
}

void et_rfc6298_expire(et_rfc6298 *timer)
{
    set_rto(timer, 2 * timer->rto); /* 5.5 */
}

void et_rfc6298_start_cautiously(et_rfc6298 *timer)
{
    set_rto(timer, et_max(timer->rto, 3 * ET_SECOND)); /* 5.7 */
}
