/* Follows the timers of both senders of one flow, while its packets come. */
#ifndef EIFELTRACE_TIMING_WATCH_H
#define EIFELTRACE_TIMING_WATCH_H

#include "eifeltrace/timing/survey.h"
#include "replayer.h"

typedef struct {
    et_wait_reader reader;
    et_replayer runs[ET_TIMER_COUNT];
    ET_ARRAY(et_observed_timeout) observed;
} et_sender_watch;

struct et_watch {
    et_sender_watch senders[2]; /* by et_side */
};

#endif
