/* The beginning and the end of a stream's working state. */
#ifndef EIFELTRACE_FLOW_STREAM_LIFE_H
#define EIFELTRACE_FLOW_STREAM_LIFE_H

#include "stream.h"

void et_stream_init(et_stream *stream, et_flow *flow, et_side side, et_stream *reverse);

/* Writes the facts that are known only at the end, and frees the rest. */
void et_stream_finish(et_stream *stream);

#endif
