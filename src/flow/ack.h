/* Applies an ACK to the stream whose data it acknowledges. */
#ifndef EIFELTRACE_FLOW_ACK_H
#define EIFELTRACE_FLOW_ACK_H

#include "stream.h"

/* Sets the packet's `rtt`, `has_dsack` and `is_duplicate_ack`. Fails only for lack of memory. */
bool et_stream_acknowledge(et_stream *stream, et_packet *packet);

#endif
