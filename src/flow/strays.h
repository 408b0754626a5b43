/*
 * Keeps out the numbers that do not belong to a stream: packets left from an older connection on
 * the same ports, damaged or injected. To believe one would spoil the rest of the flow.
 */
#ifndef EIFELTRACE_FLOW_STRAYS_H
#define EIFELTRACE_FLOW_STRAYS_H

#include "stream.h"

/* For a packet that uses sequence space. */
bool et_is_stray_data(et_stream *stream, const et_packet *packet);

/* For an ACK of `stream`'s data. */
bool et_is_stray_ack(et_stream *stream, const et_packet *packet);

#endif
