/* A filter in tcpdump's language, compiled for each link type as it turns up. */
#ifndef EIFELTRACE_PACKET_FILTER_H
#define EIFELTRACE_PACKET_FILTER_H

#include "eifeltrace/base/array.h"
#include "eifeltrace/packet/decode.h"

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
    uint8_t *scratch; /* for a frame that libpcap must see in another form */
} et_filter;

/* Where libpcap cannot filter a link type, the filter sees the outermost IP packet. */
et_filter_result et_filter_apply(et_filter *filter, const et_frame *frame,
                                 const et_decoding *decoding);

/* What the filter would say of the IP packet at that offset alone. */
et_filter_result et_filter_apply_to_ip(et_filter *filter, const et_frame *frame, uint32_t offset);

/* The word by which the filter asks where or which way a packet passed, or NULL. */
const char *et_filter_word_of_direction(const et_filter *filter);

void et_filter_free(et_filter *filter);

#endif
