/* The headers that an operating system puts in place of a link's own. */
#include "walk.h"

enum {
    FAMILY_INET = 2,
    FAMILY_LINUX_INET6 = 10,
    SLL_ADDRESS_ROOM = 8,
    SLL_PROTOCOL_ETHERNET = 3,
    SLL_PROTOCOL_LLC = 4,
    HARDWARE_RADIOTAP = 803,
    HARDWARE_NETLINK = 824,
    PKTAP_DIRECTION = 0x00000003,
    PKTAP_VERSION_2 = 0x00080000,
};

enum {
    NFLOG_PACKET_HEADER = 1,
    NFLOG_INPUT_DEVICE = 4,
    NFLOG_PHYSICAL_OUTPUT_DEVICE = 7,
    NFLOG_PAYLOAD = 9,
};

static et_skip follow_family(et_walk *walk, uint32_t family)
{
    /* AF_INET6 on Linux, Windows, NetBSD and OpenBSD, FreeBSD, and macOS. */
    bool is_inet6 = family == FAMILY_LINUX_INET6 || family == 23 || family == 24 || family == 28 ||
                    family == 30;
    return family == FAMILY_INET || is_inet6 ? et_decode_ip(walk) : ET_SKIP_NOT_IP;
}

et_skip et_decode_loopback(et_walk *walk)
{
    ET_TAKE(walk, header, 4);
    return follow_family(walk, et_small_u32(header, 0));
}

static et_skip follow_cooked(et_walk *walk, uint16_t hardware, uint16_t protocol, et_bytes address)
{
    et_walk_note_tap(walk, hardware);
    et_walk_note_tap_bytes(walk, et_bytes_part(address, 0, SLL_ADDRESS_ROOM));
    if (hardware == HARDWARE_NETLINK)
        return ET_SKIP_NOT_IP;
    if (hardware == HARDWARE_RADIOTAP)
        return walk->follow->link(walk, ET_LINK_RADIOTAP);
    if (protocol == SLL_PROTOCOL_ETHERNET)
        return walk->follow->ethertype(walk, ET_ETHERTYPE_ETHERNET);
    return protocol == SLL_PROTOCOL_LLC ? et_decode_llc(walk)
                                        : walk->follow->ethertype(walk, protocol);
}

et_skip et_decode_sll(et_walk *walk)
{
    ET_TAKE(walk, header, ET_COOKED_HEADER);
    et_walk_note_tap(walk, et_be16(header, 0)); /* in or out */
    return follow_cooked(walk, et_be16(header, 2), et_be16(header, 14),
                         et_bytes_part(header, 6, et_be16(header, 4)));
}

et_skip et_decode_sll2(et_walk *walk)
{
    ET_TAKE(walk, header, ET_COOKED2_HEADER);
    et_walk_note_tap(walk, et_be32(header, 4)); /* the interface */
    et_walk_note_tap(walk, et_u8(header, 10));  /* in or out */
    return follow_cooked(walk, et_be16(header, 8), et_be16(header, 0),
                         et_bytes_part(header, 12, et_u8(header, 11)));
}

/* The bridge, netdev and ARP families log any protocol. IP's hooks may leave its type unset. */
static et_skip follow_logged(et_walk *walk, unsigned family, uint16_t type)
{
    bool is_ip = family == FAMILY_INET || family == FAMILY_LINUX_INET6 || type == 0;
    return walk->follow->ethertype(walk, is_ip ? ET_ETHERTYPE_IP : type);
}

et_skip et_decode_nflog(et_walk *walk)
{
    ET_TAKE(walk, header, 4);
    et_walk_note_tap(walk, et_be16(header, 2)); /* the group */
    et_bytes packet_header = {0};
    while (walk->length > 0) {
        ET_TAKE(walk, attribute, 4);
        /* In the host's byte order. Types are small, but for two flags on top. */
        bool big_endian = (et_le16(attribute, 2) & 0x3F00) != 0;
        size_t size = et_u16(attribute, 0, big_endian);
        unsigned type = et_u16(attribute, 2, big_endian) & 0x3FFFU;
        if (size < attribute.size)
            return ET_SKIP_MALFORMED;
        if (type == NFLOG_PAYLOAD) {
            et_walk_note_tap(walk, et_u8(packet_header, 2)); /* the hook */
            return follow_logged(walk, et_u8(header, 0), et_be16(packet_header, 0));
        }
        ET_TAKE(walk, value, et_align(size - attribute.size, 4));
        if (type == NFLOG_PACKET_HEADER)
            packet_header = value;
        if (type >= NFLOG_INPUT_DEVICE && type <= NFLOG_PHYSICAL_OUTPUT_DEVICE)
            et_walk_note_tap(walk, (uint64_t)type << 32 | et_be32(value, 0));
    }
    return ET_SKIP_NOT_IP;
}

/* Its length and the offsets of its optional fields take a byte each. */
static et_skip decode_pktap2(et_walk *walk, et_bytes fixed)
{
    et_bytes header = {fixed.data, et_u8(fixed, 0)};
    if (header.size < fixed.size)
        return ET_SKIP_MALFORMED;
    ET_TAKE(walk, optional, header.size - fixed.size);
    size_t name_at = et_u8(fixed, 3);
    for (size_t at = name_at; name_at > 0 && et_u8(header, at) != 0; at++)
        et_walk_note_tap(walk, et_u8(header, at));
    return walk->follow->link(walk, et_le16(fixed, 6));
}

et_skip et_decode_pktap(et_walk *walk)
{
    ET_TAKE(walk, fixed, 40);
    et_walk_note_tap(walk, et_le32(fixed, 36) & PKTAP_DIRECTION);
    if (et_le32(fixed, 36) & PKTAP_VERSION_2)
        return decode_pktap2(walk, fixed);
    size_t size = et_small_u32(fixed, 0);
    if (size < fixed.size || size > UINT16_MAX)
        return ET_SKIP_MALFORMED;
    ET_TAKE(walk, process, size - fixed.size);
    et_walk_note_tap_bytes(walk, et_bytes_part(fixed, 12, 24)); /* the interface's name */
    bool has_packet = et_small_u32(fixed, 4) == 1;
    return has_packet ? walk->follow->link(walk, et_small_u32(fixed, 8)) : ET_SKIP_NOT_IP;
}

et_skip et_decode_pflog(et_walk *walk)
{
    ET_TAKE(walk, fixed, 20);
    size_t size = et_align(et_u8(fixed, 0), 4);
    if (size < fixed.size)
        return ET_SKIP_MALFORMED;
    ET_TAKE(walk, rule, size - fixed.size);
    et_walk_note_tap_bytes(walk, et_bytes_from(fixed, 4)); /* the interface's name */
    et_walk_note_tap(walk, et_u8(rule, 40));               /* in or out */
    return follow_family(walk, et_u8(fixed, 1));
}

/* The BSDs' enc0 shows what IPsec has decrypted or is about to encrypt. */
et_skip et_decode_enc(et_walk *walk)
{
    ET_TAKE(walk, header, 12);
    et_walk_note_tap(walk, et_be32(header, 4)); /* the SPI: a hub sees a packet under two */
    return follow_family(walk, et_small_u32(header, 0));
}
