/* Enters what a side sends into its scoreboard and its list of retransmissions. */
#ifndef EIFELTRACE_FLOW_SEND_H
#define EIFELTRACE_FLOW_SEND_H

#include "eifeltrace/flow/fate.h"
#include "stream.h"

/* Sets the packet's role. Fails only for lack of memory. */
bool et_stream_send(et_stream *stream, et_packet *packet, et_fate fate);

#endif
