/* The course of one sender's timer, as observed and as replayed, for a plot. */
#ifndef EIFELTRACE_TIMING_HISTORY_H
#define EIFELTRACE_TIMING_HISTORY_H

#include "eifeltrace/timing/replay.h"

/* One ACK of new data, outside the repair of real losses. */
typedef struct {
    et_time time;
    et_time rtt;    /* since the oldest segment that it covers was first sent */
    bool is_sample; /* Karn's rule lets it time a segment */
} et_timer_point;

/* The replayed timer starts, or expires and starts again. */
typedef struct {
    et_time time;
    et_time rto;
    bool is_needless; /* the step before it expired while the ACK was on its way */
} et_timer_step;

/* Each list is by time. */
typedef struct {
    ET_ARRAY(et_timer_point) points;
    ET_ARRAY(et_timer_step) steps;
    ET_ARRAY(et_observed_timeout) observed;
    et_time min_rto; /* that the replay had */
    bool is_fitted;
} et_timer_history;

/* Needs the flow's trace. Fails only for lack of memory, and then leaves nothing to free. */
bool et_timer_history_init(et_timer_history *history, const et_flow *flow,
                           const et_judgements *judgements, et_side sender,
                           const et_timer_options *options, et_error *error);

void et_timer_history_free(et_timer_history *history);

#endif
