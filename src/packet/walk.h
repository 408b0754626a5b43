/*
 * The walk through a frame's headers. Each protocol has one function, which takes its header off
 * the walk and hands the rest to the next through the tables in dispatch.c.
 */
#ifndef EIFELTRACE_PACKET_WALK_H
#define EIFELTRACE_PACKET_WALK_H

#include "eifeltrace/base/hash.h"
#include "eifeltrace/capture/bytes.h"
#include "eifeltrace/packet/decode.h"
#include "links.h"

typedef struct et_fragment et_fragment;
typedef struct et_dispatch et_dispatch;

typedef struct {
    et_bytes rest;   /* the captured part of what is left */
    size_t length;   /* of what is left, on the wire */
    uint32_t offset; /* from the start of the frame */
    uint32_t frame_length;
    uint32_t link_end; /* the offset at which the link says that its payload ends, or 0 */
    uint32_t layers;
    uint32_t subframe;   /* the offset of the packet to read in an A-MSDU; 0 for its first */
    bool is_padded_wifi; /* the 802.11 header is padded to four bytes */
    bool is_in_subframe;
    bool is_quoted;  /* by an ICMP error */
    bool is_partial; /* in a first fragment, at whatever depth */
    bool has_wrong_checksum;
    bool lacks_fragment;
    uint64_t tap;
    uint64_t network;
    const et_dispatch *follow;
    const et_decode_options *options;
    et_segment *segment;
    et_fragment *fragment; /* where to leave one; if NULL, a first fragment is read as it is */
    et_decoding result;
} et_walk;

typedef et_skip et_decoder(et_walk *walk);
typedef et_skip et_follower(et_walk *walk, uint32_t number);

/* Each chooses the next layer by a number from the last. */
struct et_dispatch {
    et_follower *link, *ethertype, *ppp, *ip, *next_protocol, *juniper, *erf, *tzsp;
    /* The decoder of the tunnel between these UDP ports, or NULL. */
    et_decoder *(*find_tunnel)(const et_decode_options *options, uint16_t source,
                               uint16_t destination);
};

/* For starting a walk. A decoder takes them from its walk, and so does not depend on them. */
extern const et_dispatch et_dispatch_tables;

typedef struct {
    uint64_t id; /* with the addresses, it tells the datagram */
    uint32_t offset;
    bool has_more;
    et_follower *follow; /* with `next`, it decodes the datagram's payload */
    uint32_t next;
} et_fragment_header;

/* A walk that has stopped at a fragment's payload, with all that it needs to go on. */
struct et_fragment {
    et_fragment_header header;
    et_walk walk;
    et_segment segment;
};

enum {
    ET_MAX_TCP_HEADER = 60,
    ET_IPV4_HEADER = 20,
    ET_IPV6_HEADER = 40,
    ET_PROTOCOL_TCP = 6,
    ET_PROTOCOL_UDP = 17,
};

enum {
    ET_ETHERTYPE_IP = 0x0800, /* leads to either version */
    ET_ETHERTYPE_IPV6 = 0x86DD,
    ET_ETHERTYPE_VLAN = 0x8100,
    ET_ETHERTYPE_SERVICE_VLAN = 0x88A8,
    ET_ETHERTYPE_ARUBA = 0x8200,
    ET_ETHERTYPE_MPLS = 0x8847,
    ET_ETHERTYPE_ETHERNET = 0x6558,
    ET_ETHERTYPE_CISCO_METADATA = 0x8909,
    ET_ETHERTYPE_ERSPAN = 0x88BE,
};

/* A copy of a blank is made with vector moves, and an initializer with a slow string instruction.
 */
static inline void et_segment_begin(et_segment *segment, const et_frame *frame)
{
    static const et_segment blank;
    *segment = blank;
    segment->frame = frame->number;
    segment->time = frame->time;
}

/* In whole words, since a processor stalls on reading a word that was just written in pieces. */
static inline void et_endpoint_set_address(et_endpoint *endpoint, et_bytes address)
{
    uint64_t first = 0;
    if (address.size == sizeof endpoint->address) {
        memcpy(endpoint->address, address.data, address.size);
        return;
    }
    et_bytes_copy(address, 0, &first, 4);
    memcpy(endpoint->address, &first, sizeof first);
}

/* From the source and destination, as they stand in an IP header of either version. */
static inline void et_segment_set_addresses(et_segment *segment, et_bytes addresses)
{
    size_t size = addresses.size / 2;
    et_endpoint_set_address(&segment->source, et_bytes_part(addresses, 0, size));
    et_endpoint_set_address(&segment->destination, et_bytes_part(addresses, size, size));
    segment->source.ip_version = segment->destination.ip_version = size == 4 ? 4 : 6;
}

static inline uint64_t et_tap_of_frame(const et_frame *frame)
{
    return et_hash_add(0, (uint64_t)frame->direction << 32 | frame->interface);
}

/* Adds two MAC addresses. */
static inline uint64_t et_tap_of_addresses(uint64_t tap, et_bytes addresses)
{
    return et_hash_add(et_hash_add(tap, et_be64(addresses, 0)), et_be32(addresses, 8));
}

static inline void et_walk_begin(et_walk *walk, const et_frame *frame,
                                 const et_decode_options *options, et_segment *segment)
{
    static const et_walk blank;
    et_segment_begin(segment, frame);
    segment->is_damaged = frame->is_damaged;
    *walk = blank;
    walk->rest = (et_bytes){frame->bytes, frame->captured};
    walk->length = walk->frame_length = frame->length;
    walk->tap = et_tap_of_frame(frame);
    walk->follow = &et_dispatch_tables;
    walk->options = options;
    walk->segment = segment;
    walk->result.ip_offset = frame->captured;
}

/* Completes the segment and the result with what the last layer returned. */
static inline void et_walk_end(et_walk *walk, et_skip skip)
{
    walk->result.skip = skip;
    walk->segment->tap = (uint32_t)walk->tap;
    walk->segment->network = (uint32_t)walk->network;
    if (walk->lacks_fragment && skip == ET_SKIP_NONE)
        walk->segment->is_damaged = true;
}

/* Walks on from `start`, to a segment or to another fragment. */
et_decoding et_walk_resume(const et_fragment *start, uint32_t subframe, et_segment *segment,
                           et_fragment *fragment);

/* For a header that makes what is left a fragment. */
et_skip et_walk_fragment(et_walk *walk, et_fragment_header header);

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

/* A small number in the byte order of the capturing host, which the file need not share. */
static inline uint32_t et_small_u32(et_bytes bytes, size_t at)
{
    return et_u32(bytes, at, et_le32(bytes, at) > UINT16_MAX);
}

/* ethernet.c */
et_follower et_follow_type_or_length;
et_decoder et_decode_ethernet_link, et_decode_ethernet, et_decode_vlan, et_decode_llc,
    et_decode_fddi;
/* tags.c */
et_decoder et_decode_vn_tag, et_decode_e_tag, et_decode_cisco_metadata, et_decode_arista,
    et_decode_fabricpath, et_decode_backbone, et_decode_macsec, et_decode_nsh;
/* serial.c */
et_decoder et_decode_ppp, et_decode_pppoe, et_decode_cisco_hdlc;
/* pseudowire.c */
et_decoder et_decode_mpls, et_decode_l2tp, et_decode_l2tpv3;
/* host.c */
et_decoder et_decode_loopback, et_decode_sll, et_decode_sll2, et_decode_nflog, et_decode_pktap,
    et_decode_pflog, et_decode_enc;
/* probe.c */
et_decoder et_decode_juniper_ethernet, et_decode_juniper_serial, et_decode_erf,
    et_decode_erf_ethernet, et_decode_exported, et_decode_tzsp;
/* wifi.c */
et_decoder et_decode_wifi, et_decode_radiotap, et_decode_ppi, et_decode_capwap;
bool et_is_wifi_data(const et_walk *walk); /* beyond doubt */
/* ip.c */
et_decoder et_decode_ip, et_decode_ipv6_options, et_decode_ipv6_routing, et_decode_ipv6_fragment,
    et_decode_authentication;
/* icmp.c */
et_decoder et_decode_icmp, et_decode_icmpv6;
/* gre.c */
et_decoder et_decode_gre, et_decode_erspan, et_decode_wccp;
/* udp.c */
et_decoder et_decode_udp, et_decode_vxlan, et_decode_vxlan_gpe, et_decode_geneve, et_decode_gtpu;
/* tcp.c */
et_decoder et_decode_tcp;

#endif
