#include "shortcut.h"

#include "checksum.h"
#include "tcp.h"
#include "walk.h"

#include "eifeltrace/base/prefetch.h"

enum {
    TAGGED_HEADER = ET_ETHERNET_HEADER + 4,
    WRITE_AHEAD = 6,
    IPV4_WITHOUT_OPTIONS = 0x45,
    IPV4_FRAGMENT_BITS = 0x3FFF,
};

/* `link` is the Ethernet header, with its tag. The size of `ip` is a constant once this is inlined.
 */
static inline bool read_packet(const et_frame *frame, et_bytes link, et_bytes ip, size_t tcp_length,
                               et_segment *segment)
{
    size_t tcp_at = link.size + ip.size;
    et_bytes tcp = {frame->bytes + tcp_at, frame->captured - tcp_at};
    et_bytes header = {tcp.data, ET_TCP_FIXED_HEADER};
    size_t size = et_tcp_header_size(header);
    if (size < header.size || size > tcp.size || size > tcp_length ||
        tcp_length > frame->length - tcp_at)
        return false;

    bool is_ipv4 = ip.size == ET_IPV4_HEADER;
    et_bytes addresses = et_bytes_from(ip, is_ipv4 ? 12 : 8);
    et_segment_begin(segment, frame);
    et_segment_set_addresses(segment, addresses);
    uint64_t tap = et_tap_of_addresses(et_tap_of_frame(frame), link);
    if (link.size > ET_ETHERNET_HEADER)
        tap = et_hash_add(tap, et_be16(link, ET_ETHERNET_HEADER) & ET_VLAN_ID);
    segment->tap = (uint32_t)tap;
    segment->ip_id = is_ipv4 ? et_be16(ip, 4) : 0;
    segment->ttl = et_u8(ip, is_ipv4 ? 8 : 7);
    segment->length = (uint32_t)(tcp_length - size);
    et_tcp_read_fixed(segment, header);
    et_tcp_read_options(segment, (et_bytes){tcp.data + header.size, size - header.size},
                        size - header.size);
    if (tcp.size >= tcp_length) {
        et_checksum found =
            et_check_transport(et_sum(addresses), ET_PROTOCOL_TCP, (et_bytes){tcp.data, tcp_length},
                               ET_TCP_CHECKSUM_AT);
        if (found == ET_CHECKSUM_RIGHT && is_ipv4 && !et_sum_is_zero(et_sum(ip)))
            found = ET_CHECKSUM_WRONG;
        segment->checksum = found & 3U;
    }
    return true;
}

static inline bool read_ip(const et_frame *frame, size_t link_size, et_segment *segment)
{
    et_bytes link = {frame->bytes, link_size};
    uint16_t type = et_be16(link, link_size - 2);
    if (type == ET_ETHERTYPE_IP) {
        et_bytes ip = {link.data + link.size, ET_IPV4_HEADER};
        return frame->captured >= link.size + ip.size + ET_TCP_FIXED_HEADER &&
               et_u8(ip, 0) == IPV4_WITHOUT_OPTIONS && et_u8(ip, 9) == ET_PROTOCOL_TCP &&
               !(et_be16(ip, 6) & IPV4_FRAGMENT_BITS) && et_be16(ip, 2) > ip.size &&
               read_packet(frame, link, ip, et_be16(ip, 2) - ip.size, segment);
    }
    et_bytes ip = {link.data + link.size, ET_IPV6_HEADER};
    return type == ET_ETHERTYPE_IPV6 &&
           frame->captured >= link.size + ip.size + ET_TCP_FIXED_HEADER && et_u8(ip, 0) >> 4 == 6 &&
           et_u8(ip, 6) == ET_PROTOCOL_TCP && read_packet(frame, link, ip, et_be16(ip, 4), segment);
}

static inline bool read_frame(const et_frame *frame, bool takes_tag, et_segment *segment)
{
    if (frame->link_type != ET_LINK_ETHERNET || frame->is_damaged ||
        frame->captured < TAGGED_HEADER)
        return false;
    if (et_be16((et_bytes){frame->bytes, ET_ETHERNET_HEADER}, 12) == ET_ETHERTYPE_VLAN)
        return takes_tag && read_ip(frame, TAGGED_HEADER, segment);
    return read_ip(frame, ET_ETHERNET_HEADER, segment);
}

/* Left to itself, GCC takes what follows so many tests for rare, and makes it small and slow. */
__attribute__((flatten, hot, noinline)) size_t et_decode_shortcuts(const et_frame *restrict frames,
                                                                   size_t count, bool takes_tag,
                                                                   et_segment *restrict segments)
{
    size_t taken = 0;
    for (; taken < count; taken++) {
        /* That memory was last read on another core. */
        if (taken + WRITE_AHEAD < count)
            et_prefetch_to_write(&segments[taken + WRITE_AHEAD], sizeof *segments);
        if (!read_frame(&frames[taken], takes_tag, &segments[taken]))
            break;
    }
    return taken;
}
