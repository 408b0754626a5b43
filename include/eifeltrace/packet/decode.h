/* Finds the innermost TCP header of a frame, under its link layer, tags and tunnels. */
#ifndef EIFELTRACE_PACKET_DECODE_H
#define EIFELTRACE_PACKET_DECODE_H

#include "eifeltrace/capture/frame.h"
#include "eifeltrace/packet/segment.h"
#include <stddef.h>

enum {
    ET_MAX_LAYERS = 32, /* headers in one frame, each tag and extension header included */
    ET_MAX_TUNNEL_PORTS = 16,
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

/* A UDP port that the operator gave to a kind of tunnel. */
typedef struct {
    uint16_t port;
    uint16_t kind; /* for et_tunnel_name() */
} et_tunnel_port;

/* Zero holds the defaults. */
typedef struct {
    bool split_vlans;
    size_t tunnel_port_count;
    et_tunnel_port tunnel_ports[ET_MAX_TUNNEL_PORTS];
} et_decode_options;

/* What a filter has to name before it sees the IP header. */
typedef struct {
    uint8_t vlans;
    uint8_t mpls_labels;
    bool has_pppoe;
} et_tags;

typedef struct {
    et_skip skip;
    uint32_t snap_needed;     /* if the snap length cut a header or options, one that would do */
    uint32_t ip_offset;       /* of the outermost IP header; the captured length if there is none */
    uint32_t inner_ip_offset; /* of the innermost */
    uint32_t next_subframe;   /* the offset of an A-MSDU's next packet, or 0 */
    uint16_t unread[2]; /* the unknown link type, EtherType or IP protocol, or both UDP ports */
    et_tags tags;
    bool is_mislabelled; /* the frame is not of the link type that its file gives */
    bool is_fragment;    /* that is left to reassembly */
} et_decoding;

/*
 * Looks at one frame alone: at its first segment if it has several, and at as much as a first
 * fragment shows. The segment is whole only if nothing is skipped, or with `icmp`. Its time is the
 * frame's. `options` may be NULL.
 */
et_decoding et_decode(const et_frame *frame, const et_decode_options *options, et_segment *segment);

/* "vxlan". The kinds count from 0, and NULL follows the last. */
const char *et_tunnel_name(size_t kind);

const char *et_skip_name(et_skip skip);  /* "other_ip" */
const char *et_skip_words(et_skip skip); /* to follow a count: "other IP protocols" */

#endif
