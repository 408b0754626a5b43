/* Runs one timer over a sender's waits, as they come. */
#ifndef EIFELTRACE_TIMING_REPLAYER_H
#define EIFELTRACE_TIMING_REPLAYER_H

#include "rfc6298.h"
#include "wait.h"
#include "wb_rto.h"

enum {
    /* A sender gives up at about this many in a row; it also bounds the work on a long silence. */
    ET_MAX_EXPIRIES = 15
};

/* A copy runs on as the original would. */
typedef struct {
    et_timer_kind kind;
    et_rfc6298 standard;
    et_wb_rto window_based;
} et_timer;

/* Returns the RTO. */
et_time et_timer_start(et_timer *timer);
void et_timer_expire(et_timer *timer);

typedef struct {
    et_time time;
    bool is_needless; /* its ACK was on the way */
} et_timeout;

typedef struct {
    et_timer timer;
    bool is_primed; /* a capture that starts mid-flow says nothing of the timer until a sample */
    ET_ARRAY(et_timeout) timeouts; /* roughly by time: a needed one may lie past the next ACKs */
    et_histogram slacks;     /* from each ACK of new data to the expiry; negative if it fired */
    et_histogram loss_waits; /* from the sending of a lost segment to the expiry that repairs it */
    et_histogram captured_waits; /* of the same losses, to the resend in the capture */
} et_replayer;

void et_replayer_init(et_replayer *run, et_timer_kind kind, const et_timer_options *options,
                      const et_flow *flow, et_side sender);

/* Fails only for lack of memory. */
bool et_replayer_take(et_replayer *run, const et_wait *wait);

void et_replayer_free(et_replayer *run);

#endif
