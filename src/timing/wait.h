/*
 * A sender's trace, cut into the spans that its retransmission timer runs for: from a segment sent
 * with nothing outstanding, or from an ACK of new data, to the next such ACK (RFC 6298, 5.1
 * to 5.3).
 */
#ifndef EIFELTRACE_TIMING_WAIT_H
#define EIFELTRACE_TIMING_WAIT_H

#include "eifeltrace/timing/replay.h"

typedef enum {
    ET_WAIT_DELIVERED, /* the ACK needed no resend from within the wait */
    ET_WAIT_LOST,      /* it needed one */
    ET_WAIT_UNCLEAR,   /* the verdict is unknown, the window was shut, or the ACK is missing */
} et_wait_outcome;

typedef struct {
    et_wait_outcome outcome;
    et_time start;
    et_time end;
    et_time sent;           /* when the oldest outstanding segment was first sent */
    et_time resent;         /* for a loss: the last needed resend */
    et_time sample;         /* the closing ACK's round trip by Karn's rule; 0 for none */
    double flight;          /* segments outstanding before the closing ACK */
    uint32_t timer_resends; /* for a loss: the needed resends that no ACK prompted */
    bool has_resend;        /* needed or not */
    bool is_repair; /* the oldest segment lies at or before a loss resent in an earlier wait */
    bool is_for_syn;
} et_wait;

/* Either function may be NULL. False means that memory has run out. */
typedef struct {
    void *context;
    bool (*on_wait)(void *context, const et_wait *wait);
    bool (*on_timeout)(void *context, const et_observed_timeout *timeout);
} et_wait_listener;

typedef struct {
    et_seq end;
    et_time time;
} et_first_sending;

typedef struct {
    et_wait_listener listener;
    et_side sender;
    bool has_syn;
    double segment_size;
    ET_ARRAY(et_first_sending) sendings; /* from `oldest` on, those that are outstanding */
    size_t oldest;
    et_range outstanding;
    et_seq repaired_to;
    et_time now;         /* never steps back */
    et_time timer_start; /* of the captured sender's timer */
    bool has_timed_out;  /* in this wait */
    bool has_sent;
    bool is_waiting;
    et_wait wait;
} et_wait_reader;

void et_wait_reader_init(et_wait_reader *reader, et_side sender, et_wait_listener listener);

/*
 * Takes the flow's trace, whole or a part at a time with that part's retransmissions. The memory
 * follows the flight. Both fail only for lack of it.
 */
bool et_wait_reader_feed(et_wait_reader *reader, const et_flow *flow,
                         const et_judgements *judgements);
bool et_wait_reader_finish(et_wait_reader *reader);

void et_wait_reader_free(et_wait_reader *reader);

#endif
