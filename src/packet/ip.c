/* IPv4 (RFC 791), IPv6 (RFC 8200), and the extension headers that can stand before TCP. */
#include "checksum.h"
#include "walk.h"

#include "eifeltrace/packet/endpoint.h"

enum {
    IPV4_MORE_FRAGMENTS = 0x2000,
    IPV4_FRAGMENT_OFFSET = 0x1FFF,
    IPV6_MORE_FRAGMENTS = 0x0001,
    IPV6_FRAGMENT_OFFSET = 0xFFF8,
    IPV6_ADDRESS = 16,
    MAX_PADDING = 46,
    HOP_BY_HOP = 0,
    JUMBO_OPTION = 0xC204, /* its type and length */
};

enum {
    ROUTING_SOURCE = 0,
    ROUTING_MOBILE = 2,
    ROUTING_SEGMENTS = 4,
};

/* An IP header met before this one was a tunnel's, and says only where the capture was taken. */
static void leave_tunnel(et_walk *walk)
{
    et_segment *segment = walk->segment;
    walk->tap =
        et_endpoint_hash(et_endpoint_hash(walk->tap, &segment->source), &segment->destination);
    segment->source = segment->destination = (et_endpoint){0};
    segment->is_fragment = false;
}

/* Some boxes count Ethernet's padding as part of the IP packet. The link's own length shows it. */
static inline void set_length(et_walk *walk, size_t length)
{
    size_t on_link = walk->link_end > walk->offset ? walk->link_end - walk->offset : length;
    et_walk_resize(walk, on_link < length && length - on_link < MAX_PADDING ? on_link : length);
}

static et_skip decode_ipv4(et_walk *walk)
{
    ET_TAKE(walk, header, ET_IPV4_HEADER);
    size_t size = (size_t)(et_u8(header, 0) & 0x0F) * 4;
    size_t total = et_be16(header, 2);
    unsigned fragment = et_be16(header, 6);
    if (size < ET_IPV4_HEADER || (total != 0 && total < size))
        return ET_SKIP_MALFORMED;
    /* Segmentation offload and BIG TCP leave the length 0: the packet then fills the frame. */
    if (total != 0)
        set_length(walk, total - ET_IPV4_HEADER);
    ET_TAKE(walk, options, size - ET_IPV4_HEADER);
    walk->has_wrong_checksum |= !et_sum_is_zero(et_sum(header) + et_sum(options));
    et_segment_set_addresses(walk->segment, (et_bytes){header.data + 12, 8});
    walk->segment->ip_id = et_be16(header, 4);
    walk->segment->ttl = et_u8(header, 8);
    uint8_t protocol = et_u8(header, 9);
    if (!(fragment & (IPV4_MORE_FRAGMENTS | IPV4_FRAGMENT_OFFSET)))
        return walk->follow->ip(walk, protocol);
    return et_walk_fragment(walk, (et_fragment_header){
                                      .id = (uint64_t)protocol << 16 | walk->segment->ip_id,
                                      .offset = (fragment & IPV4_FRAGMENT_OFFSET) * 8,
                                      .has_more = fragment & IPV4_MORE_FRAGMENTS,
                                      .follow = walk->follow->ip,
                                      .next = protocol,
                                  });
}

static et_skip decode_ipv6(et_walk *walk)
{
    ET_TAKE(walk, header, ET_IPV6_HEADER);
    uint8_t next = et_u8(header, 6);
    size_t length = et_be16(header, 4);
    /* RFC 2675. Without that option, a length of 0 means the same as in IPv4. */
    if (length == 0 && next == HOP_BY_HOP && et_be16(walk->rest, 2) == JUMBO_OPTION)
        length = et_be32(walk->rest, 4);
    if (length != 0)
        set_length(walk, length);
    et_segment_set_addresses(walk->segment, (et_bytes){header.data + 8, 32});
    walk->segment->ip_id = 0;
    walk->segment->ttl = et_u8(header, 7);
    return walk->follow->ip(walk, next);
}

/* By the packet's own version field, since some links do not say and some say it wrong. */
et_skip et_decode_ip(et_walk *walk)
{
    if (walk->segment->source.ip_version == 0)
        walk->result.ip_offset = walk->offset;
    else
        leave_tunnel(walk);
    walk->result.inner_ip_offset = walk->offset;
    if (walk->rest.size == 0)
        return et_walk_shortfall(walk, 1);
    unsigned version = et_u8(walk->rest, 0) >> 4;
    if (version == 4)
        return decode_ipv4(walk);
    return version == 6 ? decode_ipv6(walk) : ET_SKIP_MALFORMED;
}

static size_t extension_size(const et_walk *walk)
{
    return ((size_t)et_u8(walk->rest, 1) + 1) * 8;
}

et_skip et_decode_ipv6_options(et_walk *walk)
{
    ET_TAKE(walk, header, extension_size(walk));
    return walk->follow->ip(walk, et_u8(header, 0));
}

/* While hops are left, the IPv6 header names the next one, and TCP's peer is named here. */
et_skip et_decode_ipv6_routing(et_walk *walk)
{
    ET_TAKE(walk, header, extension_size(walk));
    unsigned type = et_u8(header, 2);
    bool lists_addresses =
        type == ROUTING_SOURCE || type == ROUTING_MOBILE || type == ROUTING_SEGMENTS;
    if (lists_addresses && et_u8(header, 3) > 0 && header.size >= 8 + IPV6_ADDRESS &&
        walk->segment->destination.ip_version == 6) {
        size_t at = type == ROUTING_SEGMENTS ? 8 : header.size - IPV6_ADDRESS;
        et_bytes_copy(header, at, walk->segment->destination.address, IPV6_ADDRESS);
        et_walk_note_tap(walk, et_u8(header, 3));
    }
    return walk->follow->ip(walk, et_u8(header, 0));
}

et_skip et_decode_ipv6_fragment(et_walk *walk)
{
    ET_TAKE(walk, header, 8);
    return et_walk_fragment(walk, (et_fragment_header){
                                      .id = et_be32(header, 4),
                                      .offset = et_be16(header, 2) & IPV6_FRAGMENT_OFFSET,
                                      .has_more = et_be16(header, 2) & IPV6_MORE_FRAGMENTS,
                                      .follow = walk->follow->ip,
                                      .next = et_u8(header, 0),
                                  });
}

/* RFC 4302: it signs the packet, but hides nothing. */
et_skip et_decode_authentication(et_walk *walk)
{
    ET_TAKE(walk, header, ((size_t)et_u8(walk->rest, 1) + 2) * 4);
    return walk->follow->ip(walk, et_u8(header, 0));
}
