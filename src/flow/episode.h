/* Groups a side's retransmissions into loss recoveries. All need the stream's recovery state. */
#ifndef EIFELTRACE_FLOW_EPISODE_H
#define EIFELTRACE_FLOW_EPISODE_H

#include "stream.h"

/* Sets the retransmission's trigger and episode. Fails only for lack of memory. */
bool et_episode_on_resend(et_stream *stream, et_retransmission *resend);

/* Whether the sender has lately been resending after a timeout. Needs no recovery state. */
bool et_episode_is_going_back(const et_stream *stream, et_time now);

void et_episode_on_new_data(et_stream *stream);

void et_episode_on_ack(et_stream *stream, const et_ack *ack);

#endif
