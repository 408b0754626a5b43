/* The headers that a router, a capture card, a remote sensor or Wireshark puts before a frame. */
#include "walk.h"

#include "eifeltrace/base/array.h"

enum {
    JUNIPER_INBOUND = 0x01,
    JUNIPER_LACKS_LINK = 0x02,
    JUNIPER_HAS_EXTENSIONS = 0x80,
    JUNIPER_DEVICE_INDEX = 1,
    JUNIPER_INTERFACE_INDEX = 4,
};

enum {
    ERF_MORE = 0x80, /* an extension header follows */
    ERF_INTERFACE = 0x43,
    ERF_RECEIVE_ERROR = 0x10,
};

enum {
    EXPORT_END = 0,
    EXPORT_DISSECTOR = 12,
};

enum {
    TZSP_VERSION = 1,
    TZSP_TO_TRANSMIT = 1, /* the only type with a packet, besides 0 */
    TZSP_PADDING = 0,
    TZSP_END = 1,
    TZSP_FCS_ERROR = 17,
};

/* Each extension is a type, a length and a value. */
static void note_juniper_interface(et_walk *walk, et_bytes extensions)
{
    for (size_t at = 0; at < extensions.size; at += 2U + et_u8(extensions, at + 1)) {
        unsigned type = et_u8(extensions, at);
        if (type == JUNIPER_DEVICE_INDEX || type == JUNIPER_INTERFACE_INDEX)
            et_walk_note_tap_bytes(walk,
                                   et_bytes_part(extensions, at + 2, et_u8(extensions, at + 1)));
    }
}

/* The routing engine gets packets without their link header, after a number for the protocol. */
static et_skip decode_juniper(et_walk *walk, uint32_t link_type)
{
    ET_TAKE(walk, header, 4);
    if (!et_bytes_match(header, 0, "MGC", 3))
        return ET_SKIP_MALFORMED;
    unsigned flags = et_u8(header, 3);
    ET_TAKE(walk, size, flags & JUNIPER_HAS_EXTENSIONS ? 2 : 0);
    ET_TAKE(walk, extensions, et_be16(size, 0));
    note_juniper_interface(walk, extensions);
    et_walk_note_tap(walk, flags & JUNIPER_INBOUND);
    if (!(flags & JUNIPER_LACKS_LINK))
        return walk->follow->link(walk, link_type);
    ET_TAKE(walk, protocol, 4);
    return walk->follow->juniper(walk, et_small_u32(protocol, 0));
}

et_skip et_decode_juniper_ethernet(et_walk *walk)
{
    return decode_juniper(walk, ET_LINK_ETHERNET);
}

/* PPP's decoder knows Cisco's HDLC too. */
et_skip et_decode_juniper_serial(et_walk *walk)
{
    return decode_juniper(walk, ET_LINK_PPP);
}

/* Endace's extensible record format. */
et_skip et_decode_erf(et_walk *walk)
{
    ET_TAKE(walk, header, 16);
    for (bool has_more = et_u8(header, 8) & ERF_MORE; has_more;) {
        ET_TAKE(walk, extension, 8);
        has_more = et_u8(extension, 0) & ERF_MORE;
    }
    et_walk_note_tap(walk, et_u8(header, 9) & ERF_INTERFACE);
    walk->segment->is_damaged |= (et_u8(header, 9) & ERF_RECEIVE_ERROR) != 0;
    return walk->follow->erf(walk, et_u8(header, 8) % ERF_MORE);
}

et_skip et_decode_erf_ethernet(et_walk *walk)
{
    ET_TAKE(walk, padding, 2);
    return et_decode_ethernet(walk);
}

static uint32_t link_of_dissector(et_bytes name)
{
    static const struct {
        const char *name;
        uint32_t link_type;
    } dissectors[] = {
        {"ip", ET_LINK_RAW},
        {"ipv6", ET_LINK_RAW},
        {"raw_ip", ET_LINK_RAW},
        {"eth", ET_LINK_ETHERNET},
        {"eth_withoutfcs", ET_LINK_ETHERNET},
        {"eth_withfcs", ET_LINK_ETHERNET},
        {"eth_maybefcs", ET_LINK_ETHERNET},
    };
    for (size_t i = 0; i < ET_COUNT(dissectors); i++) {
        size_t size = strlen(dissectors[i].name);
        if (et_bytes_match(name, 0, dissectors[i].name, size) && et_u8(name, size) == 0)
            return dissectors[i].link_type;
    }
    return ET_LINK_NONE;
}

/* Wireshark's "Export PDUs": tags, one of which names the dissector for what follows. */
et_skip et_decode_exported(et_walk *walk)
{
    uint32_t link_type = ET_LINK_NONE;
    for (;;) {
        ET_TAKE(walk, tag, 4);
        ET_TAKE(walk, value, et_be16(tag, 2));
        if (et_be16(tag, 0) == EXPORT_END)
            return walk->follow->link(walk, link_type);
        if (et_be16(tag, 0) == EXPORT_DISSECTOR)
            link_type = link_of_dissector(value);
    }
}

/* The TaZmen sniffer protocol, in which MikroTik's routers send their captures. */
et_skip et_decode_tzsp(et_walk *walk)
{
    ET_TAKE(walk, header, 4);
    if (et_u8(header, 0) != TZSP_VERSION || et_u8(header, 1) > TZSP_TO_TRANSMIT)
        return ET_SKIP_UDP;
    for (;;) {
        ET_TAKE(walk, tag, 1);
        if (et_u8(tag, 0) == TZSP_END)
            return walk->follow->tzsp(walk, et_be16(header, 2));
        ET_TAKE(walk, size, et_u8(tag, 0) == TZSP_PADDING ? 0 : 1);
        ET_TAKE(walk, value, et_u8(size, 0));
        walk->segment->is_damaged |= et_u8(tag, 0) == TZSP_FCS_ERROR && et_u8(value, 0) != 0;
    }
}
