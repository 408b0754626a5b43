/* The ICMP errors (RFC 792, 1191 and 4443) that tell a TCP sender why its segment vanished. */
#include "walk.h"

#include "eifeltrace/base/range.h"

enum {
    ICMP_UNREACHABLE = 3,
    ICMP_TIME_EXCEEDED = 11,
    CODE_FRAGMENTATION_NEEDED = 4,
};

enum {
    ICMPV6_UNREACHABLE = 1,
    ICMPV6_TOO_BIG = 2,
    ICMPV6_TIME_EXCEEDED = 3,
};

/* The frame counts as ICMP whatever the quote holds, and its end is not the snap length's fault. */
static et_skip read_quote(et_walk *walk, et_icmp kind, uint8_t code, uint32_t mtu)
{
    if (kind == ET_ICMP_NONE || walk->is_quoted || walk->segment->is_damaged)
        return ET_SKIP_ICMP;
    et_walk quote = *walk;
    quote.is_quoted = true;
    quote.fragment = NULL;
    if (walk->follow->ethertype(&quote, ET_ETHERTYPE_IP) != ET_SKIP_NONE)
        return ET_SKIP_ICMP;
    /* If it is a tunnel's packet that was too big, the tunnel's headers take part of the MTU. */
    int64_t fitting = (int64_t)mtu - (quote.result.inner_ip_offset - walk->offset);
    et_segment *segment = walk->segment;
    *segment = (et_segment){
        .frame = segment->frame,
        .time = segment->time,
        .source = segment->source,
        .destination = segment->destination,
        .seq = segment->seq,
        .window = code,
        .mss = kind == ET_ICMP_TOO_BIG ? (uint16_t)et_min(et_max(fitting, 0), UINT16_MAX) : 0,
        .icmp = kind & 3U,
    };
    walk->network = quote.network;
    return ET_SKIP_ICMP;
}

et_skip et_decode_icmp(et_walk *walk)
{
    et_bytes header;
    if (!et_walk_take(walk, 8, &header))
        return ET_SKIP_ICMP;
    uint8_t type = et_u8(header, 0);
    uint8_t code = et_u8(header, 1);
    et_icmp kind = type == ICMP_TIME_EXCEEDED          ? ET_ICMP_TIME_EXCEEDED
                   : type != ICMP_UNREACHABLE          ? ET_ICMP_NONE
                   : code == CODE_FRAGMENTATION_NEEDED ? ET_ICMP_TOO_BIG
                                                       : ET_ICMP_UNREACHABLE;
    return read_quote(walk, kind, code, et_be16(header, 6));
}

et_skip et_decode_icmpv6(et_walk *walk)
{
    et_bytes header;
    if (!et_walk_take(walk, 8, &header))
        return ET_SKIP_ICMP;
    uint8_t type = et_u8(header, 0);
    et_icmp kind = type == ICMPV6_UNREACHABLE     ? ET_ICMP_UNREACHABLE
                   : type == ICMPV6_TOO_BIG       ? ET_ICMP_TOO_BIG
                   : type == ICMPV6_TIME_EXCEEDED ? ET_ICMP_TIME_EXCEEDED
                                                  : ET_ICMP_NONE;
    return read_quote(walk, kind, et_u8(header, 1), et_be32(header, 4));
}
