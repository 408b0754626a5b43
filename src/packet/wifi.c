/* IEEE 802.11, bare, under the radio's own header, or in CAPWAP. */
#include "guess.h"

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
    MESH_MOST_ADDRESSES = 2,
    CIPHER_HEADER = 8, /* of CCMP, GCMP and TKIP */
};

enum {
    RADIOTAP_HAS_CLOCK = 0x1,
    RADIOTAP_HAS_FLAGS = 0x2,
    RADIOTAP_PADDED = 0x20,
    RADIOTAP_BAD_CHECKSUM = 0x40,
};

enum {
    PPI_ALIGNED = 0x01,
    PPI_WIFI = 2,
    PPI_INTERFACE = 8,
    PPI_ETHERNET = 9,
    PPI_WIFI_ERRORS = 0x000C, /* of the FCS, or of the PHY */
};

/* Of the header's first four bytes. */
enum {
    CAPWAP_DTLS = 1,
    CAPWAP_NATIVE = 0x100,
    CAPWAP_FRAGMENT = 0x80,
    CAPWAP_LAST = 0x40,
    CAPWAP_KEEP_ALIVE = 0x08,
    CAPWAP_OFFSET = 0xFFF8, /* of the next four */
};

static bool is_data(unsigned control)
{
    return (control & VERSION_AND_TYPE) == TYPE_DATA && !(control & NO_DATA);
}

static size_t qos_offset(unsigned control)
{
    return (control & FOUR_ADDRESSES) == FOUR_ADDRESSES ? 30 : 24;
}

static size_t header_size(unsigned control)
{
    return qos_offset(control) + (!(control & QOS) ? 0 : control & HT_CONTROL ? 6 : 2);
}

static bool is_aggregate(et_bytes header, unsigned control)
{
    return control & QOS && et_u8(header, qos_offset(control)) & QOS_AGGREGATE;
}

/*
 * The size of the mesh control field that stands `at` bytes on, or 0. Outside a mesh the QoS bit
 * that announces it means something else, so it is known by the SNAP header behind it.
 */
static size_t mesh_control_size(const et_walk *walk, size_t at)
{
    size_t addresses = et_u8(walk->rest, at);
    size_t size = 6 + addresses * 6;
    return addresses <= MESH_MOST_ADDRESSES && et_guess_is_snap(walk, at + size) ? size : 0;
}

static bool is_clear(const et_walk *walk, size_t at)
{
    return et_guess_is_snap(walk, at + mesh_control_size(walk, at));
}

static et_skip decode_msdu(et_walk *walk)
{
    ET_TAKE(walk, mesh_control, mesh_control_size(walk, 0));
    return walk->follow->link(walk, ET_LINK_LLC);
}

bool et_is_wifi_data(const et_walk *walk)
{
    unsigned control = et_le16(walk->rest, 0);
    if (!is_data(control))
        return false;
    size_t at = header_size(control) + (is_aggregate(walk->rest, control) ? SUBFRAME_HEADER : 0);
    return et_guess_is_snap(walk, at) ||
           (control & PROTECTED && et_guess_is_snap(walk, at + CIPHER_HEADER));
}

/* An A-MSDU. Each walk reads one of its packets, and says where the next begins. */
static et_skip decode_subframe(et_walk *walk)
{
    if (walk->is_in_subframe)
        return ET_SKIP_MALFORMED;
    walk->is_in_subframe = true;
    ET_TAKE(walk, earlier, walk->subframe > walk->offset ? walk->subframe - walk->offset : 0);
    ET_TAKE(walk, header, SUBFRAME_HEADER);
    size_t length = et_be16(header, 12);
    size_t padded = et_align(SUBFRAME_HEADER + length, 4) - SUBFRAME_HEADER;
    if (walk->length > padded + SUBFRAME_HEADER)
        walk->result.next_subframe = walk->offset + (uint32_t)padded;
    if (length < walk->length)
        et_walk_resize(walk, length);
    return decode_msdu(walk);
}

static et_skip decode_frame(et_walk *walk, bool is_swapped)
{
    ET_TAKE(walk, start, 2);
    unsigned control = et_u16(start, 0, is_swapped);
    if (!is_data(control))
        return ET_SKIP_NOT_IP;
    size_t size = header_size(control);
    ET_TAKE(walk, rest, (walk->is_padded_wifi ? et_align(size, 4) : size) - start.size);
    et_bytes header = {start.data, size};
    size_t llc_at = is_aggregate(header, control) ? SUBFRAME_HEADER : 0;
    /* A card that decrypts may leave the flag set, and the cipher's header in place. */
    if (control & PROTECTED && !is_clear(walk, llc_at)) {
        if (!is_clear(walk, CIPHER_HEADER + llc_at))
            return ET_SKIP_ENCRYPTED;
        ET_TAKE(walk, cipher, CIPHER_HEADER);
    }
    /* The third address is another in an A-MSDU, though its packets take the same way. */
    et_walk_note_tap_bytes(walk, et_bytes_part(header, 4, 12));
    bool is_later_fragment = (et_le16(header, 22) & 0x000F) != 0;
    if (is_later_fragment)
        return ET_SKIP_FRAGMENT;
    return llc_at > 0 ? decode_subframe(walk) : decode_msdu(walk);
}

et_skip et_decode_wifi(et_walk *walk)
{
    return decode_frame(walk, false);
}

/* Cisco's access points swap the two bytes of the frame control field. */
static et_skip follow_capwap(et_walk *walk, uint32_t is_native)
{
    if (!is_native)
        return walk->follow->ethertype(walk, ET_ETHERTYPE_ETHERNET);
    return decode_frame(walk, !is_data(et_le16(walk->rest, 0)) && is_data(et_be16(walk->rest, 0)));
}

/* The data channel between an access point and its controller (RFC 5415). */
et_skip et_decode_capwap(et_walk *walk)
{
    ET_TAKE(walk, header, 8);
    if (et_u8(header, 0) == CAPWAP_DTLS)
        return ET_SKIP_ENCRYPTED;
    uint32_t flags = et_be32(header, 0);
    size_t size = (size_t)(et_u8(header, 1) >> 3) * 4;
    if (et_u8(header, 0) != 0 || size < header.size || flags & CAPWAP_KEEP_ALIVE)
        return ET_SKIP_UDP;
    ET_TAKE(walk, optional, size - header.size);
    if (!(flags & CAPWAP_FRAGMENT))
        return follow_capwap(walk, flags & CAPWAP_NATIVE);
    return et_walk_fragment(walk, (et_fragment_header){
                                      .id = et_be16(header, 4),
                                      .offset = et_be16(header, 6) & CAPWAP_OFFSET,
                                      .has_more = !(flags & CAPWAP_LAST),
                                      .follow = follow_capwap,
                                      .next = flags & CAPWAP_NATIVE,
                                  });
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

/* Each field is a type, a length and a value. */
static void read_ppi_fields(et_walk *walk, et_bytes header)
{
    size_t alignment = et_u8(header, 1) & PPI_ALIGNED ? 4 : 1;
    for (size_t at = 8; at < header.size; at += 4 + et_align(et_le16(header, at + 2), alignment)) {
        unsigned type = et_le16(header, at);
        et_bytes value = et_bytes_part(header, at + 4, et_le16(header, at + 2));
        if (type == PPI_INTERFACE)
            et_walk_note_tap(walk, et_le32(value, 0));
        walk->segment->is_damaged |= (type == PPI_WIFI && et_le16(value, 8) & PPI_WIFI_ERRORS) ||
                                     (type == PPI_ETHERNET && et_le32(value, 4) != 0);
    }
}

et_skip et_decode_ppi(et_walk *walk)
{
    et_bytes header = {0};
    et_skip skip = take_radio_header(walk, &header);
    if (skip != ET_SKIP_NONE)
        return skip;
    read_ppi_fields(walk, header);
    return walk->follow->link(walk, et_le32(header, 4));
}
