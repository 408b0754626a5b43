/* The options of the replayed timers, which `timers` and `plot` share. */
#ifndef EIFELTRACE_CLI_TIMER_OPTIONS_H
#define EIFELTRACE_CLI_TIMER_OPTIONS_H

#include "options.h"

#include "eifeltrace/timing/replay.h"

et_option et_option_min_rto(et_timer_options *timer);
et_option et_option_granularity(et_timer_options *timer);
et_option et_option_timer_seed(et_timer_options *timer);
et_option et_option_sync_window(et_time *window);

#endif
