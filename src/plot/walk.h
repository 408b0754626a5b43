/* Goes through a trace, and keeps what one direction has sent and had acknowledged. */
#ifndef EIFELTRACE_PLOT_WALK_H
#define EIFELTRACE_PLOT_WALK_H

#include "eifeltrace/infer/flow.h"

typedef enum {
    ET_WALK_DATA,  /* any other packet of the sender's */
    ET_WALK_ACK,   /* belongs on the ACK line */
    ET_WALK_RESET, /* of either side */
    ET_WALK_ICMP,
    ET_WALK_STRAY, /* its numbers are far from the connection's */
    ET_WALK_OTHER,
} et_walk_step;

typedef struct {
    const et_trace *trace;
    et_side sender;
    size_t next;
    et_range used; /* all that the sender sends in the trace */
    /* These include the current packet. */
    const et_packet *packet;
    et_walk_step step;
    et_seq sent;  /* SND.MAX */
    et_seq acked; /* SND.UNA; before any ACK, the start of `used` */
    bool has_ack;
    int64_t news; /* the bytes that it newly acknowledges */
} et_trace_walk;

et_trace_walk et_walk_of(const et_trace *trace, et_side sender);

/* False after the last packet. Capture copies are passed over. */
bool et_walk_next(et_trace_walk *walk);

/* Whether it acknowledges the data that `sender` sends. */
static inline bool et_packet_answers(const et_packet *packet, et_side sender)
{
    return packet->from != sender && (packet->flags & (ET_TCP_ACK | ET_TCP_RST)) == ET_TCP_ACK;
}

#endif
