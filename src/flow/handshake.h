/* The options that two SYNs agree on. */
#ifndef EIFELTRACE_FLOW_HANDSHAKE_H
#define EIFELTRACE_FLOW_HANDSHAKE_H

#include "stream.h"

/* What one side's last SYN offered. */
typedef struct {
    uint16_t flags;  /* ET_TCP_ */
    uint8_t options; /* ET_OPTION_ */
    uint8_t scale;   /* the shift of its windows; 0 once the other side has declined */
} et_offer;

/* Takes a SYN of `stream`. `offers` holds both sides'. */
void et_handshake_add(et_offer offers[2], et_stream *stream, const et_segment *syn);

#endif
