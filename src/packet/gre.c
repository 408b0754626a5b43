/* GRE (RFC 2784, 2890, 2637 and 7637), with ERSPAN (draft-foschiano-erspan) and WCCP inside it. */
#include "checksum.h"
#include "walk.h"

enum {
    HAS_CHECKSUM = 0x8000,
    HAS_ROUTING = 0x4000,
    HAS_KEY = 0x2000,
    HAS_SEQUENCE = 0x1000,
    HAS_ACK = 0x0080,
    VERSION_BITS = 0x0007,
    VERSION_PPTP = 1,
    ARUBA_LAST_TYPE = 0x8370,
    ARUBA_TYPE_STEP = 0x10,
};

enum {
    ERSPAN_VERSION_OF_TYPE_III = 2,
    ERSPAN_SESSION = 0x03FF,
    ERSPAN_INTEGRITY = 0x1800, /* both bits: a CRC or alignment error */
    ERSPAN_HAS_SUBHEADER = 0x0001,
    ERSPAN_ENGINE_AND_DIRECTION = 0x03F8,
    ERSPAN_PLATFORM_NEXUS_1000V = 1,
    ERSPAN_FRAME_ETHERNET = 0,
    ERSPAN_FRAME_IP = 2,
};

static size_t room(unsigned flags, unsigned field)
{
    return flags & field ? 4 : 0;
}

/* Cisco MetaData, as DMVPN sends it: the next type stands first, where Ethernet has it last. */
static et_skip decode_cisco_metadata(et_walk *walk)
{
    ET_TAKE(walk, tag, 8);
    return walk->follow->ethertype(walk, et_be16(tag, 0));
}

et_skip et_decode_gre(et_walk *walk)
{
    ET_TAKE(walk, header, 4);
    unsigned flags = et_be16(header, 0);
    uint16_t type = et_be16(header, 2);
    bool is_pptp = (flags & VERSION_BITS) == VERSION_PPTP;
    if (flags & HAS_ROUTING || (flags & VERSION_BITS) > VERSION_PPTP)
        return ET_SKIP_OTHER_IP;
    if (flags & HAS_CHECKSUM && et_walk_is_whole(walk) && walk->length <= ET_MAX_SUMMED)
        walk->has_wrong_checksum |= !et_sum_is_zero(et_sum(header) + et_sum(walk->rest));
    ET_TAKE(walk, checksum, room(flags, HAS_CHECKSUM));
    ET_TAKE(walk, key, room(flags, HAS_KEY));
    ET_TAKE(walk, numbers, room(flags, HAS_SEQUENCE) + (is_pptp ? room(flags, HAS_ACK) : 0));
    if (is_pptp && !(flags & HAS_SEQUENCE))
        return ET_SKIP_OTHER_IP; /* a bare acknowledgment */
    if (is_pptp)
        et_walk_note_tap(walk, et_be16(key, 2)); /* the other half is a length */
    else if (type == ET_ETHERTYPE_ETHERNET)
        et_walk_note_network(walk, et_be32(key, 0) >> 8); /* NVGRE: the last byte is entropy */
    else
        et_walk_note_tap(walk, et_be32(key, 0));
    if (type == ET_ETHERTYPE_CISCO_METADATA)
        return decode_cisco_metadata(walk);
    /* Aruba gives each of an access point's wireless networks a type. */
    if (type > ET_ETHERTYPE_ARUBA && type <= ARUBA_LAST_TYPE && type % ARUBA_TYPE_STEP == 0)
        type = ET_ETHERTYPE_ARUBA;
    /* ERSPAN type I has no header of its own, and no sequence number. */
    bool is_erspan1 = type == ET_ETHERTYPE_ERSPAN && !(flags & HAS_SEQUENCE);
    return walk->follow->ethertype(walk, is_erspan1 ? ET_ETHERTYPE_ETHERNET : type);
}

/* Both types begin with the mirrored frame's VLAN and the mirroring session. */
static void note_erspan(et_walk *walk, et_bytes header)
{
    et_walk_note_network(walk, et_be16(header, 0) & 0x0FFFU);
    et_walk_note_tap(walk, et_be16(header, 2) & ERSPAN_SESSION);
}

static et_skip decode_erspan2(et_walk *walk)
{
    ET_TAKE(walk, header, 8);
    note_erspan(walk, header);
    et_walk_note_tap(walk, et_be32(header, 4)); /* the port and direction */
    return et_decode_ethernet(walk);
}

/* The port is in the subheader's first word, before a timestamp, on all platforms but one. */
static uint32_t erspan_port(et_bytes subheader)
{
    return et_be32(subheader, et_u8(subheader, 0) >> 2 == ERSPAN_PLATFORM_NEXUS_1000V ? 4 : 0);
}

static et_skip decode_erspan3(et_walk *walk)
{
    ET_TAKE(walk, header, 12);
    unsigned flags = et_be16(header, 10);
    ET_TAKE(walk, subheader, flags & ERSPAN_HAS_SUBHEADER ? 8 : 0);
    note_erspan(walk, header);
    et_walk_note_tap(walk, flags & ERSPAN_ENGINE_AND_DIRECTION);
    et_walk_note_tap(walk, erspan_port(subheader));
    walk->segment->is_damaged |= (et_be16(header, 2) & ERSPAN_INTEGRITY) == ERSPAN_INTEGRITY;
    unsigned frame_type = flags >> 10 & 0x1F;
    if (frame_type == ERSPAN_FRAME_ETHERNET)
        return et_decode_ethernet(walk);
    return frame_type == ERSPAN_FRAME_IP ? et_decode_ip(walk) : ET_SKIP_NOT_IP;
}

/* As in Wireshark, the header's own version decides, whichever of the two types GRE gives. */
et_skip et_decode_erspan(et_walk *walk)
{
    return et_u8(walk->rest, 0) >> 4 == ERSPAN_VERSION_OF_TYPE_III ? decode_erspan3(walk)
                                                                   : decode_erspan2(walk);
}

/* Version 2 adds a redirect header, whose reserved bits keep it from beginning as IPv4 does. */
et_skip et_decode_wccp(et_walk *walk)
{
    unsigned first = et_u8(walk->rest, 0);
    bool is_ipv4 = first >> 4 == 4 && (first & 0x0F) >= ET_IPV4_HEADER / 4;
    ET_TAKE(walk, redirect, is_ipv4 ? 0 : 4);
    return et_decode_ip(walk);
}
