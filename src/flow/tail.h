/*
 * Where the tail of a flight is lost before the capture point, its retransmission fills no hole and
 * looks like new data. It shows only by the IP IDs that the lost packets took.
 */
#ifndef EIFELTRACE_FLOW_TAIL_H
#define EIFELTRACE_FLOW_TAIL_H

#include "stream.h"

/* For data at SND.MAX or beyond. */
bool et_tail_is_resent(const et_stream *stream, const et_packet *packet);

/* For data that has its role, before the scoreboard takes it: updates the stream's `lost_tail`. */
void et_tail_account(et_stream *stream, const et_packet *packet);

#endif
