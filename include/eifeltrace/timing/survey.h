/* The timers of every sender in a capture, and how the flows fare side by side. */
#ifndef EIFELTRACE_TIMING_SURVEY_H
#define EIFELTRACE_TIMING_SURVEY_H

#include "eifeltrace/timing/replay.h"

/* Results are kept for each et_timer_kind, and then for the timer that the sender really ran. */
enum {
    ET_TIMER_CAPTURED = ET_TIMER_COUNT,
    ET_SURVEYED_TIMERS,
};

#define ET_DEFAULT_SYNC_WINDOW (10 * ET_MILLISECOND)

typedef struct {
    et_time time;
    uint64_t flow_id;
    bool is_needless;
} et_flow_timeout;

typedef struct {
    size_t timeouts;
    const et_flow_timeout *expiries; /* that many; valid until the survey's next call */
    uint64_t needless_timeouts;
    uint64_t unknown_timeouts; /* captured ones without a verdict */
    et_time first_needless;    /* needs needless_timeouts */
    et_spread loss_wait;
    et_spread slack; /* not known for the captured timer */
} et_timer_result;

typedef struct {
    uint64_t flow_id;
    et_side side;
    et_direction direction;
    et_endpoint receiver;
    et_timer_view view;
    bool is_replayed;
    bool
        is_aside; /* no replay and no timeout, beside a peer that sent more: a download's request */
    bool has_goodput;
    uint64_t goodput; /* bits per second, from its first data to the last that was acknowledged */
    et_timer_result timers[ET_SURVEYED_TIMERS];
} et_sender_timing;

typedef struct {
    uint64_t timeouts;
    uint64_t needless_timeouts;
    uint64_t unknown_timeouts;
    uint64_t synchronized_timeouts; /* within the window of another flow's; set at the finish */
    uint64_t losses;
    double loss_wait_sum;   /* nanoseconds */
    et_time mean_loss_wait; /* set at the finish */
    et_time max_loss_wait;
    bool has_slack;
    et_time min_slack;
    ET_ARRAY(et_flow_timeout) expiries;
} et_timer_totals;

/* Set the first two fields and leave the rest zero. */
typedef struct {
    et_timer_options options;
    et_time sync_window;
    uint64_t flows;
    uint64_t senders[ET_VIEW_COUNT];
    uint64_t asides[ET_VIEW_COUNT]; /* of those */
    et_histogram first_rtos;        /* of the replayed senders, for et_fit_min_rto() */
    et_timer_totals timers[ET_SURVEYED_TIMERS];
    /* Of each flow, the direction that carried more: requests would drown out the replies. */
    struct {
        uint64_t flows;
        uint64_t bytes;
        et_time first_time;
        et_time last_time;
        double sum;
        double sum_of_squares;
        uint64_t rate;   /* bits per second of all together; set at the finish */
        double fairness; /* Jain's index, from 1/flows to 1; set at the finish */
    } goodput;
} et_survey;

/* The sides of a flow that sent payload or timed out. */
typedef struct {
    et_sender_timing items[2];
    size_t count;
} et_flow_timing;

/* The state of one flow's timers. Its memory follows the flight and the timeouts. */
typedef struct et_watch et_watch;

/* Takes a flow's trace, whole or part by part. `*watch` starts as NULL. Fails for lack of memory.
 */
bool et_watch_feed(et_watch **watch, const et_timer_options *options, const et_flow *flow,
                   const et_judgements *judgements, et_error *error);

/* Takes NULL too. */
void et_watch_free(et_watch *watch);

/* Takes a flow that has ended, and its watch, which is NULL if it was never fed. Fails only for
 * lack of memory. */
bool et_survey_add(et_survey *survey, const et_flow *flow, et_watch *watch, et_flow_timing *timing,
                   et_error *error);

void et_survey_finish(et_survey *survey);

void et_survey_free(et_survey *survey);

#endif
