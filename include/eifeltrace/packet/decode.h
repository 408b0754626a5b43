/* Finds the innermost TCP header of a frame, under its link layer, tags and tunnels. */
#ifndef EIFELTRACE_PACKET_DECODE_H
#define EIFELTRACE_PACKET_DECODE_H

#include "eifeltrace/capture/frame.h"
#include "eifeltrace/packet/segment.h"

enum {
    ET_MAX_LAYERS = 32 /* headers in one frame, each tag and extension header included */
};

/* Why a frame gives no segment. */
typedef enum {
    ET_SKIP_NONE,
    ET_SKIP_FILTERED,
    ET_SKIP_UDP,
    ET_SKIP_ICMP, /* a TCP header that it quotes is not traffic */
    ET_SKIP_OTHER_IP,
    ET_SKIP_ARP,
    ET_SKIP_NOT_IP,
    ET_SKIP_ENCRYPTED,
    ET_SKIP_FRAGMENT,
    ET_SKIP_UNKNOWN_LINK,
    ET_SKIP_TRUNCATED,
    ET_SKIP_MALFORMED,
    ET_SKIP_TOO_DEEP,
    ET_SKIP_COUNT,
} et_skip;

typedef struct {
    et_skip skip;
    uint32_t snap_needed;     /* if the snap length cut a header or options, one that would do */
    uint32_t ip_offset;       /* of the outermost IP header; the captured length if there is none */
    uint32_t inner_ip_offset; /* of the innermost */
} et_decoding;

/* The segment is whole only if nothing is skipped, or with `icmp`. Its time is the frame's. */
et_decoding et_decode(const et_frame *frame, bool split_vlans, et_segment *segment);

const char *et_skip_name(et_skip skip);  /* "other_ip" */
const char *et_skip_words(et_skip skip); /* to follow a count: "other IP protocols" */

#endif
