/* The tunnels that run over UDP. Their source port is entropy, and so no part of the tap. */
#include "checksum.h"
#include "walk.h"

enum {
    CHECKSUM_AT = 6,
    VXLAN_HAS_VNI = 0x08,
    GPE_VERSION = 0x30,
    GPE_HAS_PROTOCOL = 0x04,
    GENEVE_CONTROL = 0x80,
};

enum {
    GTP_VERSION_AND_TYPE = 0xF0,
    GTP_VERSION_1 = 0x30,
    GTP_HAS_EXTENSION = 0x04,
    GTP_HAS_OPTIONAL_FIELDS = 0x07,
    GTP_USER_DATA = 0xFF,
};

static void check(et_walk *walk, et_bytes header)
{
    et_bytes packet = {header.data, header.size + walk->rest.size};
    bool has_checksum = et_be16(header, CHECKSUM_AT) != 0;
    if (has_checksum && et_walk_is_whole(walk) && et_be16(header, 4) == packet.size)
        walk->has_wrong_checksum |=
            et_check_transport(et_sum_addresses(walk->segment), ET_PROTOCOL_UDP, packet,
                               CHECKSUM_AT) == ET_CHECKSUM_WRONG;
}

/* A port is only a hint: what does not parse as its tunnel is some other use of UDP. */
static et_skip follow_tunnel(et_walk *walk, et_bytes header)
{
    et_decoder *decode =
        walk->follow->find_tunnel(walk->options, et_be16(header, 0), et_be16(header, 2));
    if (!decode)
        return ET_SKIP_UDP;
    check(walk, header);
    et_skip skip = ++walk->layers > ET_MAX_LAYERS ? ET_SKIP_TOO_DEEP : decode(walk);
    bool is_misfit = skip == ET_SKIP_MALFORMED || skip == ET_SKIP_NOT_IP;
    if (is_misfit)
        walk->result.unread[0] = 0;
    return is_misfit ? ET_SKIP_UDP : skip;
}

et_skip et_decode_udp(et_walk *walk)
{
    et_bytes header;
    if (!et_walk_take(walk, 8, &header))
        return ET_SKIP_UDP;
    et_skip skip = follow_tunnel(walk, header);
    if (skip == ET_SKIP_UDP && walk->result.unread[0] == 0) {
        walk->result.unread[0] = et_be16(header, 2);
        walk->result.unread[1] = et_be16(header, 0);
    }
    return skip;
}

/* RFC 7348. */
et_skip et_decode_vxlan(et_walk *walk)
{
    ET_TAKE(walk, header, 8);
    if (!(et_u8(header, 0) & VXLAN_HAS_VNI))
        return ET_SKIP_UDP;
    et_walk_note_network(walk, et_be32(header, 4) >> 8);
    return et_decode_ethernet(walk);
}

/* draft-ietf-nvo3-vxlan-gpe. */
et_skip et_decode_vxlan_gpe(et_walk *walk)
{
    if (!(et_u8(walk->rest, 0) & GPE_HAS_PROTOCOL))
        return et_decode_vxlan(walk);
    ET_TAKE(walk, header, 8);
    if (et_u8(header, 0) & GPE_VERSION)
        return ET_SKIP_UDP;
    et_walk_note_network(walk, et_be32(header, 4) >> 8);
    return walk->follow->next_protocol(walk, et_u8(header, 3));
}

/* RFC 8926. */
et_skip et_decode_geneve(et_walk *walk)
{
    ET_TAKE(walk, header, 8);
    if (et_u8(header, 0) >> 6 != 0 || et_u8(header, 1) & GENEVE_CONTROL)
        return ET_SKIP_UDP;
    ET_TAKE(walk, options, (size_t)(et_u8(header, 0) & 0x3F) * 4);
    et_walk_note_network(walk, et_be32(header, 4) >> 8);
    return walk->follow->ethertype(walk, et_be16(header, 2));
}

/* 3GPP TS 29.281. */
et_skip et_decode_gtpu(et_walk *walk)
{
    ET_TAKE(walk, header, 8);
    unsigned flags = et_u8(header, 0);
    if ((flags & GTP_VERSION_AND_TYPE) != GTP_VERSION_1 || et_u8(header, 1) != GTP_USER_DATA)
        return ET_SKIP_UDP;
    et_walk_note_tap(walk, et_be32(header, 4));
    ET_TAKE(walk, optional, flags & GTP_HAS_OPTIONAL_FIELDS ? 4 : 0);
    /* Each extension begins with its length in words, and ends with the type of the next. */
    for (bool has_more = flags & GTP_HAS_EXTENSION && et_u8(optional, 3) != 0; has_more;) {
        ET_TAKE(walk, words, 1);
        if (et_u8(words, 0) == 0)
            return ET_SKIP_MALFORMED;
        ET_TAKE(walk, extension, (size_t)et_u8(words, 0) * 4 - 1);
        has_more = et_u8(extension, extension.size - 1) != 0;
    }
    return et_decode_ip(walk);
}
