/* The order in which packets were sent, read from their TSval and IP ID. */
#ifndef EIFELTRACE_FLOW_ORDER_H
#define EIFELTRACE_FLOW_ORDER_H

#include "stream.h"

typedef enum {
    ET_SENT_UNKNOWN,
    ET_SENT_EARLIER,
    ET_SENT_SAME, /* the very same transmission */
    ET_SENT_LATER,
} et_sent;

/* Learns from each of the side's packets whether its IP IDs count up. `old_max` is SND.MAX before
 * it. */
void et_order_observe(et_stream *stream, const et_packet *packet, et_seq old_max);

bool et_order_has_counter(const et_stream *stream);

/* When `packet` was sent, against an earlier frame with these values. */
et_sent et_order_compare(const et_stream *stream, const et_packet *packet, uint32_t tsval,
                         uint16_t ip_id);

/* How many packets of this connection are missing before `packet`; 0 if that cannot be told. */
unsigned et_order_skipped(const et_stream *stream, const et_packet *packet);

/* Whether `packet`, not yet observed, was sent before the side's last one. */
bool et_order_is_stale(const et_stream *stream, const et_packet *packet);

#endif
