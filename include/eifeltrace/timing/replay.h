/*
 * A retransmission timer, run over the segments and ACKs of one sender as they were captured.
 * The traffic does not react to the replayed timer, so every result is an estimate.
 */
#ifndef EIFELTRACE_TIMING_REPLAY_H
#define EIFELTRACE_TIMING_REPLAY_H

#include "eifeltrace/verdict/judgement.h"

typedef enum {
    ET_TIMER_RFC6298,
    ET_TIMER_WB_RTO,
    ET_TIMER_COUNT,
} et_timer_kind;

/* The cap on RFC 6298's RTO, and on both times in et_timer_options. */
#define ET_MAX_RTO (60 * ET_SECOND)

typedef struct {
    et_time min_rto;     /* RFC 6298 only */
    et_time granularity; /* RFC 6298 only */
    uint64_t seed;       /* WB-RTO only */
} et_timer_options;

#define ET_TIMER_DEFAULTS                                                                          \
    ((et_timer_options){.min_rto = ET_SECOND, .granularity = ET_MILLISECOND, .seed = 1})

/* How well a capture shows what a sender's timer saw. */
typedef enum {
    ET_VIEW_FULL,     /* taken at the sender */
    ET_VIEW_PARTIAL,  /* on the path, or nobody knows where: round trips may be too short */
    ET_VIEW_RECEIVER, /* this one and those below allow no replay */
    ET_VIEW_NO_ROUND_TRIPS,
    ET_VIEW_COUNT,
} et_timer_view;

et_timer_view et_timer_view_of(const et_direction *direction);

static inline bool et_timer_view_allows_replay(et_timer_view view)
{
    return view <= ET_VIEW_PARTIAL;
}

const char *et_timer_view_name(et_timer_view view);   /* "partial" */
const char *et_timer_view_caveat(et_timer_view view); /* a clause; NULL for the full view */

/* One ACK of new data, outside the repair of real losses. The timer fired if rtt > timer. */
typedef struct {
    et_time time;  /* of the ACK */
    et_time rtt;   /* since the oldest segment that it covers was first sent */
    et_time rto;   /* what the timer was last started with */
    et_time timer; /* from that same sending to the expiry: each ACK before restarted it */
} et_timer_point;

typedef struct {
    et_time time;     /* of the expiry */
    et_time timer;    /* since the oldest outstanding segment was first sent */
    bool is_needless; /* its ACK was on the way */
} et_timeout;

/* All zero without values. */
typedef struct {
    uint64_t count;
    et_time min;
    et_time median;
    et_time max;
    double sum;
} et_spread;

typedef struct {
    ET_ARRAY(et_timer_point) points; /* by time */
    ET_ARRAY(et_timeout) timeouts;   /* roughly by time: a needed one may lie past the next ACKs */
    uint64_t needless_timeouts;
    et_spread slack;         /* from each ACK of new data to the expiry; negative if it fired */
    et_spread loss_wait;     /* from the sending of a lost segment to the expiry that repairs it */
    et_spread captured_wait; /* of the same losses, to the resend in the capture */
} et_replay;

/*
 * Needs the flow's trace. The replay is empty if the view allows none. Fails only for lack of
 * memory, and then leaves nothing to free.
 */
bool et_replay_init(et_replay *replay, const et_flow *flow, const et_judgements *judgements,
                    et_side sender, et_timer_kind kind, const et_timer_options *options,
                    et_error *error);

void et_replay_free(et_replay *replay);

const char *et_timer_name(et_timer_kind kind);  /* "wb_rto" */
const char *et_timer_title(et_timer_kind kind); /* "WB-RTO" */

#endif
