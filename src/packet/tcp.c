/* Reads the options that bear on retransmissions, and ends the walk. */
#include "tcp.h"

#include "checksum.h"
#include "walk.h"

#include "eifeltrace/base/range.h"

enum {
    QUOTED_HEADER = 8,     /* all that RFC 792 promises */
    MAX_WINDOW_SCALE = 14, /* RFC 7323, 2.3 */
    MAX_PAYLOAD = 1 << 30, /* no window is larger */
    SACK_BLOCK = 8,
};

enum {
    KIND_END = 0,
    KIND_NOP = 1,
    KIND_MSS = 2,
    KIND_WINDOW_SCALE = 3,
    KIND_SACK_PERMITTED = 4,
    KIND_SACK = 5,
    KIND_TIMESTAMPS = 8,
};

/* Of an option that the snap length cut, the whole blocks still count. */
static void read_sack(et_segment *segment, et_bytes value)
{
    for (size_t at = 0; et_bytes_has(value, at, SACK_BLOCK) && segment->sack_count < ET_SACK_BLOCKS;
         at += SACK_BLOCK) {
        segment->sack[segment->sack_count].start = et_be32(value, at);
        segment->sack[segment->sack_count++].end = et_be32(value, at + 4);
    }
}

/* `value` is what was captured of `size` bytes. As in the stacks, a wrong size voids an option. */
static void read_option(et_segment *segment, uint8_t kind, size_t size, et_bytes value)
{
    if (kind == KIND_SACK && size % SACK_BLOCK == 0)
        read_sack(segment, value);
    if (value.size < size)
        return;
    if (kind == KIND_TIMESTAMPS && size == 8) {
        et_tcp_read_timestamps(segment, value);
    } else if (kind == KIND_MSS && size == 2) {
        segment->options |= ET_OPTION_MSS;
        segment->mss = et_be16(value, 0);
    } else if (kind == KIND_WINDOW_SCALE && size == 1) {
        uint8_t scale = et_u8(value, 0);
        segment->options |= ET_OPTION_WINDOW_SCALE;
        segment->window_scale = (unsigned)et_min(scale, MAX_WINDOW_SCALE) & 0xFU;
    } else if (kind == KIND_SACK_PERMITTED && size == 0) {
        segment->options |= ET_OPTION_SACK_PERMITTED;
    }
}

void et_tcp_read_each_option(et_segment *segment, et_bytes options, size_t room)
{
    size_t at = 0;
    while (at < options.size) {
        uint8_t kind = et_u8(options, at);
        size_t size = kind == KIND_NOP ? 1 : et_u8(options, at + 1);
        if (kind == KIND_END || size > room - at || (kind != KIND_NOP && size < 2))
            return;
        if (kind != KIND_NOP)
            read_option(segment, kind, size - 2, et_bytes_part(options, at + 2, size - 2));
        at += size;
    }
}

static void note_cut(et_walk *walk, uint32_t header_offset)
{
    walk->result.snap_needed = header_offset + ET_MAX_TCP_HEADER;
    walk->segment->options |= ET_OPTION_CUT;
}

/* A box that strips options from SYNs may leave their IP length as it was: that is no payload. */
static uint32_t payload_length(const et_walk *walk, size_t options)
{
    int64_t stated = (int64_t)(walk->length - options);
    int64_t in_frame = (int64_t)walk->frame_length - walk->offset - (int64_t)options;
    return (uint32_t)(walk->segment->flags & ET_TCP_SYN ? et_min(stated, et_max(in_frame, 0))
                                                        : stated);
}

static et_skip decode_quoted(et_walk *walk)
{
    ET_TAKE(walk, header, QUOTED_HEADER);
    et_tcp_read_fixed(walk->segment, header);
    return ET_SKIP_NONE;
}

/* If a frame that is marked as damaged fails a checksum too, none of its fields can be trusted. */
static et_skip check(et_walk *walk, et_bytes packet)
{
    et_segment *segment = walk->segment;
    et_checksum found = et_walk_is_whole(walk)
                            ? et_check_transport(et_sum_addresses(segment), ET_PROTOCOL_TCP, packet,
                                                 ET_TCP_CHECKSUM_AT)
                            : ET_CHECKSUM_UNKNOWN;
    bool is_wrong = walk->has_wrong_checksum || found == ET_CHECKSUM_WRONG;
    if (found != ET_CHECKSUM_UNKNOWN)
        segment->checksum = is_wrong ? ET_CHECKSUM_WRONG : ET_CHECKSUM_RIGHT;
    return is_wrong && segment->is_damaged ? ET_SKIP_MALFORMED : ET_SKIP_NONE;
}

et_skip et_decode_tcp(et_walk *walk)
{
    if (walk->is_quoted)
        return decode_quoted(walk);
    et_bytes packet = walk->rest;
    et_segment *segment = walk->segment;
    uint32_t offset = walk->offset;
    et_bytes header;
    if (!et_walk_take(walk, ET_TCP_FIXED_HEADER, &header)) {
        et_skip skip = et_walk_shortfall(walk, ET_TCP_FIXED_HEADER);
        if (skip == ET_SKIP_TRUNCATED)
            note_cut(walk, offset);
        return skip;
    }
    size_t size = et_tcp_header_size(header);
    if (size < ET_TCP_FIXED_HEADER || walk->length > MAX_PAYLOAD)
        return ET_SKIP_MALFORMED;
    size_t room = size - ET_TCP_FIXED_HEADER;
    if (room > walk->length)
        return et_walk_shortfall(walk, room);
    et_tcp_read_fixed(segment, header);
    segment->length = payload_length(walk, room);
    if (room > walk->rest.size)
        note_cut(walk, offset);
    et_tcp_read_options(segment, et_bytes_part(walk->rest, 0, room), room);
    return check(walk, packet);
}
