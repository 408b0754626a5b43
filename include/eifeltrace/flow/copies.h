/* Packets that a capture recorded more than once. */
#ifndef EIFELTRACE_FLOW_COPIES_H
#define EIFELTRACE_FLOW_COPIES_H

#include "eifeltrace/flow/trace.h"

/* Gives them ET_ROLE_CAPTURE_COPY, in a freshly unpacked trace. Fails only for lack of memory. */
bool et_mark_capture_copies(et_trace *packets);

#endif
