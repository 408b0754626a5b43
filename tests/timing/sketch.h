/* A flow and its judgements, written down by hand. The client sends; times are in milliseconds. */
#ifndef TESTS_TIMING_SKETCH_H
#define TESTS_TIMING_SKETCH_H

#include "eifeltrace/timing/survey.h"

#define MS(count) ((et_time)((count) * (double)ET_MILLISECOND))

enum {
    SEGMENT = 1000
};

extern et_flow flow;
extern et_judgements judgements;

/* Begins anew: a client seen at the sender, from its SYN on, with round trips of 100 ms. */
et_direction *sketch_sender(void);

/* The SYN at 0 and its ACK. */
void sketch_handshake(double time);

et_packet *sketch_send(double time, et_seq seq);
void sketch_resend(double time, et_seq seq, et_trigger trigger, et_cause cause);

/* An `rtt` of 0 is no sample. */
et_packet *sketch_ack(double time, et_seq ack, double rtt);

/* One needless resend, with this many segments in flight, that ends at time 0. */
et_episode *sketch_episode(et_trigger trigger, uint32_t flight);

/* Adds the flow, fed one packet at a time. */
et_flow_timing sketch_survey(et_survey *survey);

#endif
