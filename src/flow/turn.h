/*
 * Works out which transmission drew each ACK. A path mostly keeps order, so packets take turns: the
 * next ACK answers the next packet that arrived. All need the stream's recovery state.
 */
#ifndef EIFELTRACE_FLOW_TURN_H
#define EIFELTRACE_FLOW_TURN_H

#include "scoreboard.h"
#include "stream.h"

/* The frame that most likely brought a span which the ACK is the first to report; 0 if unseen. */
uint64_t et_turn_bringer(et_stream *stream, const et_ack *ack, const et_span *span);

/* The same for a span that drew the ACK, whose turn it therefore was. */
uint64_t et_turn_note_arrival(et_stream *stream, const et_ack *ack, const et_span *span);

/* For an ACK without news: finds the arrival that drew it. False if it may be a window update. */
bool et_turn_note_barren(et_stream *stream, const et_ack *ack);

/* For an acceptable ACK while segments are held: counts off those that it covers. */
void et_turn_release_held(et_stream *stream, const et_ack *ack);

#endif
