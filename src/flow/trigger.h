/* What made the sender retransmit: ACKs, or one of its timers. */
#ifndef EIFELTRACE_FLOW_TRIGGER_H
#define EIFELTRACE_FLOW_TRIGGER_H

#include "stream.h"

/* `open` is the episode that is under way, or NULL. */
et_trigger et_trigger_read(et_stream *stream, const et_retransmission *resend,
                           const et_episode *open);

#endif
