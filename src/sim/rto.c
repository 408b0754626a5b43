#include "rto.h"
#include "eifeltrace/base/range.h"
#include <math.h>

#define MAX_RTO (60 * ET_SECOND)

et_sim_rto et_sim_rto_init(const et_sim_end_settings *settings, et_sim_dice dice)
{
    return (et_sim_rto){
        .settings = settings, .standard = et_max(ET_SECOND, settings->min_rto), .dice = dice};
}

void et_sim_rto_sample(et_sim_rto *rto, et_time rtt)
{
    rto->rttvar = rto->has_sample ? (3 * rto->rttvar + llabs(rto->srtt - rtt)) / 4 : rtt / 2;
    rto->srtt = rto->has_sample ? (7 * rto->srtt + rtt) / 8 : rtt;
    rto->has_sample = true;
    const et_time computed = rto->srtt + et_max(rto->settings->granularity, 4 * rto->rttvar);
    rto->standard = et_min(et_max(computed, rto->settings->min_rto), MAX_RTO);
}

void et_sim_rto_expire(et_sim_rto *rto)
{
    rto->standard = et_min(2 * rto->standard, MAX_RTO);
    rto->max_window = 0;
}

/* c, section 3.1: a flow near its largest window did most to cause the congestion. */
static double penalty(double window, double max_window)
{
    if (window < max_window / 2)
        return 1;
    return window < max_window * 3 / 4 ? 1.5 : 2;
}

/* a, section 3.2, on the medium scale: small windows mean many contending flows. */
static et_time contention_weight(double average_window)
{
    if (average_window < 5)
        return 10 * ET_SECOND;
    if (average_window < 10)
        return 5 * ET_SECOND;
    return (average_window < 30 ? 3 : 2) * ET_SECOND;
}

et_time et_sim_rto_draw(et_sim_rto *rto, double window)
{
    if (rto->settings->timer == ET_SIM_RFC6298 || !rto->has_sample)
        return rto->standard;
    rto->max_window = fmax(rto->max_window, window);
    /* The paper does not say how it averages; this is the gain that TCP uses for round trips. */
    rto->average_window += (window - rto->average_window) / 8;
    const et_time shortest = et_max(rto->srtt, rto->settings->granularity);
    const double longest =
        penalty(window, rto->max_window) * (double)contention_weight(rto->average_window);
    return et_sim_dice_between(&rto->dice, shortest, et_max(shortest, (et_time)longest));
}
