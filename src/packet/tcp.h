/* The TCP header (RFC 9293), for the walk and for its short cut. */
#ifndef EIFELTRACE_PACKET_TCP_H
#define EIFELTRACE_PACKET_TCP_H

#include "eifeltrace/capture/bytes.h"
#include "eifeltrace/packet/segment.h"

enum {
    ET_TCP_FIXED_HEADER = 20,
    ET_TCP_CHECKSUM_AT = 16,
    ET_TCP_FLAGS = 0x0FFF,
    ET_TCP_USUAL_TIMESTAMPS = 0x0101080A, /* RFC 7323, appendix A */
    ET_TCP_USUAL_SIZE = 12,
};

static inline size_t et_tcp_header_size(et_bytes header)
{
    return (size_t)(et_u8(header, 12) >> 4) * 4;
}

/* Of the eight bytes that ICMP quotes, the rest is zero. */
static inline void et_tcp_read_fixed(et_segment *segment, et_bytes header)
{
    segment->source.port = et_be16(header, 0);
    segment->destination.port = et_be16(header, 2);
    segment->seq = et_be32(header, 4);
    segment->ack = et_be32(header, 8);
    segment->flags = et_be16(header, 12) & ET_TCP_FLAGS;
    segment->window = et_be16(header, 14);
}

static inline void et_tcp_read_timestamps(et_segment *segment, et_bytes value)
{
    segment->options |= ET_OPTION_TIMESTAMPS;
    segment->tsval = et_be32(value, 0);
    segment->tsecr = et_be32(value, 4);
}

/* `options` is what was captured of `room` bytes. */
void et_tcp_read_each_option(et_segment *segment, et_bytes options, size_t room);

/* The same, but quick where they begin as usual. */
static inline void et_tcp_read_options(et_segment *segment, et_bytes options, size_t room)
{
    size_t at = 0;
    if (options.size >= ET_TCP_USUAL_SIZE && et_be32(options, 0) == ET_TCP_USUAL_TIMESTAMPS) {
        et_tcp_read_timestamps(segment, (et_bytes){options.data + 4, 8});
        at = ET_TCP_USUAL_SIZE;
    }
    if (at < options.size)
        et_tcp_read_each_option(segment, et_bytes_from(options, at), room - at);
}

#endif
