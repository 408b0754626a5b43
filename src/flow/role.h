/* Tells what a segment is: an original, a retransmission, or one of their look-alikes. */
#ifndef EIFELTRACE_FLOW_ROLE_H
#define EIFELTRACE_FLOW_ROLE_H

#include "eifeltrace/flow/fate.h"
#include "stream.h"

typedef struct {
    et_role role;
    bool is_newest_copy; /* a retransmission that was surely sent after all copies seen so far */
} et_role_reading;

/* Call it before the stream learns anything from the packet. */
et_role_reading et_role_read(et_stream *stream, const et_packet *packet, et_sending known);

#endif
