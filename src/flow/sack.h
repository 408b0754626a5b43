/* SACK blocks (RFC 2018) and the D-SACKs among them (RFC 2883). */
#ifndef EIFELTRACE_FLOW_SACK_H
#define EIFELTRACE_FLOW_SACK_H

#include "stream.h"

/* Flags a stream whose blocks fit nothing that it sent, and sets the packet's `has_dsack`. */
void et_sack_screen(et_stream *stream, et_packet *packet);

/* Enters the blocks into the scoreboard, and counts a D-SACK against the copies sent. */
bool et_sack_apply(et_stream *stream, et_ack *ack);

#endif
