/* Notes on each retransmission how the receiver came to report its bytes. */
#ifndef EIFELTRACE_FLOW_ANSWER_H
#define EIFELTRACE_FLOW_ANSWER_H

#include "scoreboard.h"
#include "stream.h"

/* All need the stream's recovery state, and fail only for lack of memory. */

/* For a new retransmission: the bytes that were reported before it passed. */
bool et_answer_beforehand(et_stream *stream, et_retransmission *resend);

bool et_answer_cumulative(et_stream *stream, const et_ack *ack);

/* For a span that the ACK is the first to SACK. */
bool et_answer_sack(et_stream *stream, const et_ack *ack, const et_span *span, bool drew_ack);

/* After an acceptable ACK: stops the watch once the ACKs have passed every retransmission. */
void et_answer_settle(et_stream *stream);

void et_answer_finish(et_stream *stream);

#endif
