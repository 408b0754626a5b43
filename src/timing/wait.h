/*
 * A sender's trace, cut into the spans that its retransmission timer runs for: from a segment sent
 * with nothing outstanding, or from an ACK of new data, to the next such ACK (RFC 6298, 5.1
 * to 5.3).
 */
#ifndef EIFELTRACE_TIMING_WAIT_H
#define EIFELTRACE_TIMING_WAIT_H

#include "eifeltrace/verdict/judgement.h"

/* Whether waiting would have done as well. With the ACKs lost, only a resend could draw another. */
static inline bool et_judgement_was_avoidable(const et_judgement *judgement)
{
    return judgement->verdict == ET_VERDICT_SPURIOUS && judgement->cause != ET_CAUSE_ACK_LOSS;
}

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
    int64_t flight;         /* bytes outstanding before the closing ACK */
    uint32_t timer_resends; /* for a loss: the needed resends that no ACK prompted */
    bool has_resend;        /* needed or not */
    bool is_repair; /* the oldest segment lies at or before a loss resent in an earlier wait */
    bool is_for_syn;
} et_wait;

typedef struct {
    const et_flow *flow;
    const et_judgements *judgements;
    et_side sender;
    size_t next_packet;
    size_t next_retransmission;
    size_t oldest_packet; /* no packet before it holds outstanding data */
    et_range outstanding;
    et_seq repaired_to;
    et_time now; /* never steps back */
    bool has_sent;
} et_wait_reader;

void et_wait_reader_init(et_wait_reader *reader, const et_flow *flow,
                         const et_judgements *judgements, et_side sender);

/* False after the last. All of them together take time linear in the trace. */
bool et_wait_reader_next(et_wait_reader *reader, et_wait *wait);

#endif
