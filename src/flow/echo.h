/* Checks that a receiver echoes only what was sent: timestamps, and the Xmit flag. */
#ifndef EIFELTRACE_FLOW_ECHO_H
#define EIFELTRACE_FLOW_ECHO_H

#include "stream.h"

/* Notes in `ack` what its echo is worth. Call it before the ACK changes the scoreboard. */
void et_echo_check(et_stream *stream, et_ack *ack);

#endif
