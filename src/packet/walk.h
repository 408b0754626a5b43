/*
 * The walk through a frame's headers. Each protocol has one function, which takes its header off
 * the walk and hands the rest to the next through the tables in dispatch.c.
 */
#ifndef EIFELTRACE_PACKET_WALK_H
#define EIFELTRACE_PACKET_WALK_H

#include "eifeltrace/base/hash.h"
#include "eifeltrace/capture/bytes.h"
#include "eifeltrace/packet/decode.h"

typedef struct {
    et_bytes rest;   /* the captured part of what is left */
    size_t length;   /* of what is left, on the wire */
    uint32_t offset; /* from the start of the frame */
    uint32_t frame_length;
    uint32_t link_end; /* the offset at which the link says that its payload ends, or 0 */
    uint32_t layers;
    bool split_vlans;
    bool is_padded_wifi; /* the 802.11 header is padded to four bytes */
    bool is_quoted;      /* by an ICMP error */
    bool is_partial;     /* in a first fragment, at whatever depth */
    bool has_wrong_checksum;
    uint64_t tap;
    uint64_t network;
    et_segment *segment;
    et_decoding result;
} et_walk;

typedef et_skip et_decoder(et_walk *walk);

enum {
    ET_MAX_TCP_HEADER = 60,
    ET_IPV6_HEADER = 40,
    ET_PROTOCOL_TCP = 6,
    ET_PROTOCOL_UDP = 17,
};

enum {
    ET_ETHERTYPE_IP = 0x0800, /* leads to either version */
    ET_ETHERTYPE_MPLS = 0x8847,
    ET_ETHERTYPE_ETHERNET = 0x6558,
    ET_ETHERTYPE_ERSPAN = 0x88BE,
};

/* Takes the next `size` bytes. If they are not all there, return et_walk_shortfall(). */
static inline bool et_walk_take(et_walk *walk, size_t size, et_bytes *header)
{
    if (size > walk->rest.size)
        return false;
    *header = (et_bytes){walk->rest.data, size};
    walk->rest = (et_bytes){walk->rest.data + size, walk->rest.size - size};
    walk->length -= size;
    walk->offset += (uint32_t)size;
    return true;
}

/* Why `size` more bytes are not there. */
et_skip et_walk_shortfall(et_walk *walk, size_t size);

/* Declares `name` as the next `size` bytes, or else ends the walk. */
#define ET_TAKE(walk, name, size)                                                                  \
    et_bytes name;                                                                                 \
    if (!et_walk_take(walk, size, &(name)))                                                        \
    return et_walk_shortfall(walk, size)

/*
 * Sets the length of what is left, as a header states it. That drops padding, and restores what
 * a mirror port or an anonymizer cut without a trace.
 */
static inline void et_walk_resize(et_walk *walk, size_t length)
{
    walk->length = length;
    if (walk->rest.size > length)
        walk->rest.size = length;
}

/* Whether the capture holds all that is left, so that a checksum can be tested. */
static inline bool et_walk_is_whole(const et_walk *walk)
{
    return walk->rest.size == walk->length && !walk->is_partial;
}

/* Notes something that tells this way past the capture point from another. */
static inline void et_walk_note_tap(et_walk *walk, uint64_t value)
{
    walk->tap = et_hash_add(walk->tap, value);
}

void et_walk_note_tap_bytes(et_walk *walk, et_bytes bytes);

/* Notes a VLAN id or a VNI. */
void et_walk_note_network(et_walk *walk, uint32_t id);

/* These choose the next layer by a number from the last. */
et_skip et_follow_link(et_walk *walk, uint32_t link_type);
et_skip et_follow_ethertype(et_walk *walk, uint32_t type);
et_skip et_follow_ppp(et_walk *walk, uint32_t protocol);
et_skip et_follow_ip(et_walk *walk, uint32_t protocol);
et_skip et_follow_udp(et_walk *walk, uint32_t port);

/* ethernet.c */
et_decoder et_decode_ethernet, et_decode_vlan, et_decode_llc, et_decode_fddi, et_decode_mpls;
/* serial.c */
et_decoder et_decode_ppp, et_decode_pppoe, et_decode_cisco_hdlc;
/* host.c */
et_decoder et_decode_loopback, et_decode_sll, et_decode_sll2, et_decode_nflog, et_decode_pktap,
    et_decode_pflog;
/* wifi.c */
et_decoder et_decode_wifi, et_decode_radiotap, et_decode_ppi;
/* ip.c */
et_decoder et_decode_ip, et_decode_ipv6_options, et_decode_ipv6_routing, et_decode_ipv6_fragment,
    et_decode_authentication;
/* icmp.c */
et_decoder et_decode_icmp, et_decode_icmpv6;
/* gre.c */
et_decoder et_decode_gre, et_decode_erspan2, et_decode_erspan3;
/* udp.c */
et_decoder et_decode_udp, et_decode_vxlan, et_decode_geneve, et_decode_gtpu;
/* tcp.c */
et_decoder et_decode_tcp;

#endif
