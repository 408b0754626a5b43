/* What switches put between Ethernet's addresses and its payload, besides VLAN tags. */
#include "walk.h"

enum {
    ARISTA_TIMESTAMP = 1,
    ARISTA_64_BITS = 1,
    ARISTA_48_BITS = 2,
};

enum {
    MACSEC_HAS_CHANNEL = 0x20,
    MACSEC_ENCRYPTED = 0x08,
};

static et_skip follow_type(et_walk *walk)
{
    ET_TAKE(walk, type, 2);
    return et_follow_type_or_length(walk, et_be16(type, 0));
}

/* Cisco's VN-Tag: the direction, and the virtual interfaces at both ends. */
et_skip et_decode_vn_tag(et_walk *walk)
{
    ET_TAKE(walk, tag, 4);
    et_walk_note_tap(walk, et_be32(tag, 0));
    return follow_type(walk);
}

/* IEEE 802.1BR, the standard that followed it. The first four bits are a priority. */
et_skip et_decode_e_tag(et_walk *walk)
{
    ET_TAKE(walk, tag, 6);
    et_walk_note_tap(walk, (uint64_t)(et_be32(tag, 0) & 0x0FFFFFFF) << 16 | et_be16(tag, 4));
    return follow_type(walk);
}

/* Cisco MetaData: a version, a length, and the option that holds the security group. */
et_skip et_decode_cisco_metadata(et_walk *walk)
{
    ET_TAKE(walk, tag, 6);
    return follow_type(walk);
}

/* The version holds the time scale, the size of the timestamp, and the kind of hardware. */
et_skip et_decode_arista(et_walk *walk)
{
    ET_TAKE(walk, header, 4);
    unsigned format = et_u8(header, 3) >> 4;
    if (et_be16(header, 0) != ARISTA_TIMESTAMP ||
        (format != ARISTA_64_BITS && format != ARISTA_48_BITS))
        return ET_SKIP_NOT_IP;
    ET_TAKE(walk, timestamp, format == ARISTA_64_BITS ? 8 : 6);
    return follow_type(walk);
}

et_skip et_decode_fabricpath(et_walk *walk)
{
    ET_TAKE(walk, tree_and_ttl, 2);
    return walk->follow->ethertype(walk, ET_ETHERTYPE_ETHERNET);
}

/* IEEE 802.1ah. The service instance tells customers apart, as a VNI does. */
et_skip et_decode_backbone(et_walk *walk)
{
    ET_TAKE(walk, tag, 4);
    et_walk_note_network(walk, et_be32(tag, 0) & 0x00FFFFFF);
    return walk->follow->ethertype(walk, ET_ETHERTYPE_ETHERNET);
}

/* IEEE 802.1AE. Without confidentiality it only signs the frame. */
et_skip et_decode_macsec(et_walk *walk)
{
    ET_TAKE(walk, tag, 6);
    if (et_u8(tag, 0) & MACSEC_ENCRYPTED)
        return ET_SKIP_ENCRYPTED;
    ET_TAKE(walk, channel, et_u8(tag, 0) & MACSEC_HAS_CHANNEL ? 8 : 0);
    return follow_type(walk);
}

/* The network service header of RFC 8300. Its length covers metadata of either type. */
et_skip et_decode_nsh(et_walk *walk)
{
    ET_TAKE(walk, header, 8);
    size_t size = (size_t)(et_u8(header, 1) & 0x3F) * 4;
    if (et_u8(header, 0) >> 6 != 0 || size < header.size)
        return ET_SKIP_MALFORMED;
    ET_TAKE(walk, metadata, size - header.size);
    et_walk_note_tap(walk, et_be32(header, 4)); /* the path, and the place on it */
    return walk->follow->next_protocol(walk, et_u8(header, 3));
}
