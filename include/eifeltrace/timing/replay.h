/*
 * A retransmission timer, run over the segments and ACKs of one sender as they were captured.
 * The traffic does not react to the replayed timer, so every result is an estimate.
 */
#ifndef EIFELTRACE_TIMING_REPLAY_H
#define EIFELTRACE_TIMING_REPLAY_H

#include "eifeltrace/timing/histogram.h"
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
    et_timer_kind kind;  /* where only one timer is replayed */
    bool fits_min_rto;   /* to the captured timeouts; without any, `min_rto` stays */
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

/* A timeout that the captured sender took. */
typedef struct {
    et_time time;
    et_time rto; /* since the last ACK of new data, probe, or sending of the oldest segment */
    et_verdict verdict;
    bool is_needless;   /* its ACK was on the way */
    bool is_backed_off; /* or for a SYN: it says nothing of the timer's minimum */
} et_observed_timeout;

/*
 * The minimum RTO that suits the RTOs of timeouts that were not backed off, or `otherwise` if there
 * are none. It is their lower quartile: most lie at or above the minimum, and a few are misread.
 */
et_time et_fit_min_rto(et_histogram *rtos, et_time otherwise);

const char *et_timer_name(et_timer_kind kind);  /* "wb_rto" */
const char *et_timer_title(et_timer_kind kind); /* "WB-RTO" */

#endif
