/*
 * What a needless recovery cost, and what the Eifel response would have done about it.
 * A capture does not show cwnd: the flight stands in for it. Nothing here allocates or needs a
 * trace, and a walk over all of a flow's episodes takes linear time.
 */
#ifndef EIFELTRACE_TIMING_COST_H
#define EIFELTRACE_TIMING_COST_H

#include "eifeltrace/verdict/judgement.h"

/* Whether the sender took back its window reduction: an estimate, from its flight afterwards. */
typedef enum {
    ET_UNDO_UNKNOWN,
    ET_UNDO_YES, /* or it made none that held it back */
    ET_UNDO_NO,
} et_undo;

typedef struct {
    uint64_t wasted_bytes;  /* payload of its spurious retransmissions */
    uint64_t flight_before; /* bytes, as seen at the capture point */
    uint64_t flight_after;  /* needs has_flight_after */
    bool has_flight_after;
    et_undo undo;
    /* An estimate of what the reduced window kept from being sent; needs a known `undo`. */
    uint64_t lost_bytes;
} et_cost;

/* False, with `cost` untouched, unless the episode was opened needlessly. */
bool et_episode_cost(et_cost *cost, const et_flow *flow, const et_judgements *judgements,
                     size_t episode);

/* `lost_bytes` anew, for a stretch that ended before the sender's next episode came, `left` later.
 */
uint64_t et_cost_lost_bytes(const et_cost *cost, const et_direction *sender, et_time left);

/* By the number of copies of the oldest segment: the Eifel paper's 4.2, the draft's 3 and 4. */
typedef enum {
    ET_RESPONSE_RESTORE,      /* one: the window as it was */
    ET_RESPONSE_HALVE,        /* two */
    ET_RESPONSE_ONE_SEGMENT,  /* more */
    ET_RESPONSE_FAST_TIMEOUT, /* a real loss, but duplicate ACKs followed the timeout: half */
} et_response_action;

/* Windows are estimates, in bytes. */
typedef struct {
    et_response_action action;
    uint64_t window;
    bool has_rfc4015;           /* it answers only timeouts, and none with ECN-Echo on the ACK */
    uint64_t rfc4015_window;    /* cwnd after its step 9 */
    uint64_t rfc4015_threshold; /* ssthresh after its step 9, at least */
    uint32_t go_back_n_avoided; /* spurious resends that resuming with new data would spare */
} et_response;

/*
 * False, with `response` untouched, if Eifel would not have acted. A flow without timestamps is
 * taken as if it had them. A fast timeout has a response but no cost.
 */
bool et_episode_response(et_response *response, const et_flow *flow,
                         const et_judgements *judgements, size_t episode);

typedef enum {
    ET_COST_EPISODES, /* opened needlessly */
    ET_COST_WASTED_BYTES,
    ET_COST_UNDONE,
    ET_COST_NOT_UNDONE,
    ET_COST_UNDO_UNKNOWN,
    ET_COST_GO_BACK_N_AVOIDED,
    ET_COST_LOST_BYTES,
    ET_COST_GOODPUT_BYTES, /* of the senders with an episode whose undo is known */
    ET_COST_TOTAL_COUNT,
} et_cost_total;

/* Starts as zero. Totals of flows, shards or captures add up value by value. */
typedef struct {
    uint64_t values[ET_COST_TOTAL_COUNT];
} et_cost_totals;

/* One episode. `response` may be NULL. The goodput is the caller's to add, once for each sender. */
void et_cost_totals_add(et_cost_totals *totals, const et_cost *cost, const et_response *response);

/* The estimated share, from 0 to 1, of those senders' throughput that was lost. */
double et_cost_totals_lost_share(const et_cost_totals *totals);

/* The words that reports use. */
const char *et_cost_total_name(et_cost_total total); /* "estimated_lost_bytes" */
const char *et_undo_name(et_undo undo);              /* "yes", "no", "unknown" */
const char *et_response_action_name(et_response_action action);

#endif
