/* IEEE 802.11, bare or under the radio's own header. */
#include "walk.h"

/* Of the frame control field, read as little-endian. */
enum {
    VERSION_AND_TYPE = 0x000F,
    TYPE_DATA = 0x0008,
    NO_DATA = 0x0040,
    QOS = 0x0080,
    FOUR_ADDRESSES = 0x0300,
    PROTECTED = 0x4000,
    HT_CONTROL = 0x8000,
};

enum {
    QOS_AGGREGATE = 0x80,
    SUBFRAME_HEADER = 14,
};

enum {
    RADIOTAP_HAS_CLOCK = 0x1,
    RADIOTAP_HAS_FLAGS = 0x2,
    RADIOTAP_PADDED = 0x20,
    RADIOTAP_BAD_CHECKSUM = 0x40,
};

et_skip et_decode_wifi(et_walk *walk)
{
    ET_TAKE(walk, start, 2);
    unsigned control = et_le16(start, 0);
    if ((control & VERSION_AND_TYPE) != TYPE_DATA || control & NO_DATA)
        return ET_SKIP_NOT_IP;
    if (control & PROTECTED)
        return ET_SKIP_ENCRYPTED;
    size_t qos_at = (control & FOUR_ADDRESSES) == FOUR_ADDRESSES ? 30 : 24;
    size_t size = qos_at;
    if (control & QOS)
        size += control & HT_CONTROL ? 6 : 2;
    ET_TAKE(walk, rest, (walk->is_padded_wifi ? et_align(size, 4) : size) - start.size);
    et_bytes header = {start.data, size};
    et_walk_note_tap_bytes(walk, et_bytes_part(header, 4, 18));
    bool is_later_fragment = (et_le16(header, 22) & 0x000F) != 0;
    if (is_later_fragment)
        return ET_SKIP_FRAGMENT;
    /* A frame yields one segment, so of an A-MSDU only the first packet is read. */
    if (et_u8(header, qos_at) & QOS_AGGREGATE) {
        ET_TAKE(walk, subframe, SUBFRAME_HEADER);
    }
    return et_decode_llc(walk);
}

/* Fields follow the presence words in order of their bits, each aligned to its size. */
static unsigned radiotap_flags(et_bytes header)
{
    uint32_t present = et_le32(header, 4);
    size_t at = 8;
    while (et_le32(header, at - 4) >> 31)
        at += 4;
    if (present & RADIOTAP_HAS_CLOCK)
        at = et_align(at, 8) + 8;
    return present & RADIOTAP_HAS_FLAGS ? et_u8(header, at) : 0;
}

/* Radiotap and PPI begin alike: version 0, one more byte, and the whole header's length. */
static et_skip take_radio_header(et_walk *walk, et_bytes *header)
{
    ET_TAKE(walk, fixed, 8);
    *header = (et_bytes){fixed.data, et_le16(fixed, 2)};
    if (et_u8(fixed, 0) != 0 || header->size < fixed.size)
        return ET_SKIP_MALFORMED;
    ET_TAKE(walk, fields, header->size - fixed.size);
    return ET_SKIP_NONE;
}

et_skip et_decode_radiotap(et_walk *walk)
{
    et_bytes header = {0};
    et_skip skip = take_radio_header(walk, &header);
    if (skip != ET_SKIP_NONE)
        return skip;
    unsigned flags = radiotap_flags(header);
    walk->is_padded_wifi = flags & RADIOTAP_PADDED;
    walk->segment->is_damaged |= (flags & RADIOTAP_BAD_CHECKSUM) != 0;
    return et_decode_wifi(walk);
}

et_skip et_decode_ppi(et_walk *walk)
{
    et_bytes header = {0};
    et_skip skip = take_radio_header(walk, &header);
    return skip != ET_SKIP_NONE ? skip : et_follow_link(walk, et_le32(header, 4));
}
