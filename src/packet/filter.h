/* A filter in tcpdump's language, compiled for each link type as it turns up. */
#ifndef EIFELTRACE_PACKET_FILTER_H
#define EIFELTRACE_PACKET_FILTER_H

#include "eifeltrace/base/array.h"
#include "eifeltrace/capture/frame.h"

typedef enum {
    ET_FILTER_MATCH,
    ET_FILTER_NO_MATCH,
    ET_FILTER_UNFIT, /* it has no meaning on this link type */
    ET_FILTER_NO_MEMORY,
} et_filter_result;

/* Zero but for the expression is a fresh filter. */
typedef struct {
    const char *expression;
    ET_ARRAY(struct et_filter_program) programs;
} et_filter;

/* Where libpcap cannot filter a link type, the filter sees the frame from `ip_offset` on. */
et_filter_result et_filter_apply(et_filter *filter, const et_frame *frame, uint32_t ip_offset);

void et_filter_free(et_filter *filter);

#endif
