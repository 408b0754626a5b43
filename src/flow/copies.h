/* Recognises a packet that the capture holds more than once. */
#ifndef EIFELTRACE_FLOW_COPIES_H
#define EIFELTRACE_FLOW_COPIES_H

#include "stream.h"

/* ET_ROLE_CAPTURE_COPY, ET_ROLE_NETWORK_COPY, or for a packet not seen before ET_ROLE_ORIGINAL. */
et_role et_copies_check(et_stream *stream, const et_segment *segment, const et_packet *packet);

/* Whether the capture doubles this side's packets as a rule. */
static inline bool et_copies_are_usual(const et_direction *direction)
{
    const uint64_t copies = (uint64_t)direction->capture_copies + direction->network_copies;
    return (copies + 1) * 2 >= direction->packets - direction->network_copies;
}

#endif
