#include "timer_options.h"

#include <string.h>

static bool parse_min_rto(void *target, const char *text, et_error *error)
{
    et_timer_options *timer = target;
    timer->fits_min_rto = strcmp(text, "auto") == 0;
    const et_option time = {.duration = &timer->min_rto, .max = et_time_seconds(ET_MAX_RTO)};
    et_error expected;
    return timer->fits_min_rto || et_option_store(&time, text, &expected) ||
           et_fail(error, "auto, or %s", expected.message);
}

et_option et_option_min_rto(et_timer_options *timer)
{
    return (et_option){"min-rto", "TIME", "RFC 6298's least RTO (default: 1s), or auto to fit it",
                       .parse = parse_min_rto, .target = timer};
}

et_option et_option_granularity(et_timer_options *timer)
{
    return (et_option){"granularity", "TIME", "its clock's tick (default: 1ms)",
                       .duration = &timer->granularity, .max = et_time_seconds(ET_MAX_RTO)};
}

et_option et_option_timer_seed(et_timer_options *timer)
{
    return (et_option){"seed", "N", "for WB-RTO's random choices (default: 1)",
                       .count = &timer->seed};
}

et_option et_option_sync_window(et_time *window)
{
    return (et_option){"sync-window", "TIME",
                       "timeouts this close are synchronized (default: 10ms)", .duration = window,
                       .max = et_time_seconds(ET_MAX_RTO)};
}
