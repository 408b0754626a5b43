/* Applies an ACK to the stream whose data it acknowledges. */
#ifndef EIFELTRACE_FLOW_ACK_H
#define EIFELTRACE_FLOW_ACK_H

#include "stream.h"

/* What one ACK says. The stream still has its state from before, until all have read this. */
typedef struct {
    const et_packet *packet;
    et_ack_facts facts;
    et_seq top;        /* the highest byte that it acknowledges or SACKs, plus one */
    bool advances;     /* it is an acceptable ACK */
    bool has_new_echo; /* its TSecr differs from that of the ACK before */
    bool sacks_news;   /* it SACKs bytes for the first time */
    bool is_barren;    /* it has no news, yet something that arrived must have drawn it */
} et_ack;

/* Sets the packet's `rtt`, `has_dsack` and `is_duplicate_ack`. Fails only for lack of memory. */
bool et_stream_acknowledge(et_stream *stream, et_packet *packet);

#endif
