/* The standard retransmission timeout: RFC 6298. */
#ifndef EIFELTRACE_TIMING_RFC6298_H
#define EIFELTRACE_TIMING_RFC6298_H

#include "eifeltrace/timing/replay.h"

#define ET_INITIAL_RTO ET_SECOND

typedef struct {
    et_time min_rto;
    et_time granularity;
    et_time srtt; /* 0 before the first sample */
    et_time rttvar;
    et_time rto;
} et_rfc6298;

void et_rfc6298_init(et_rfc6298 *timer, const et_timer_options *options);

/* Takes a positive round trip that Karn's rule allows, and so ends any backoff. */
void et_rfc6298_sample(et_rfc6298 *timer, et_time rtt);

void et_rfc6298_expire(et_rfc6298 *timer);

/* For the ACK of a SYN that timed out. */
void et_rfc6298_start_cautiously(et_rfc6298 *timer);

#endif
