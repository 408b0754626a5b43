#include "pcap_reader.h"

#include "eifeltrace/base/range.h"
#include "magic.h"

enum {
    LINK_TYPE_AT = 20,
    MAX_WIRE_LENGTH = 1 << 26, /* far above any offloaded frame */
};

bool et_pcap_reader_open(et_pcap_reader *reader, et_feed *feed)
{
    et_bytes header = et_feed_peek(feed, ET_PCAP_FILE_HEADER);
    if (header.size < ET_PCAP_FILE_HEADER)
        return et_feed_stop_short(feed);
    bool big_endian = et_is_pcap_magic(et_be32(header, 0));
    uint32_t magic = et_u32(header, 0, big_endian);
    *reader = (et_pcap_reader){
        .feed = feed,
        .record_header_size = ET_PCAP_RECORD_HEADER + (magic == ET_PCAP_MODIFIED ? 8 : 0),
        .snap_length = et_u32(header, ET_PCAP_SNAP_LENGTH_AT, big_endian),
        .tick = magic == ET_PCAP_NANOSECONDS ? 1 : ET_MICROSECOND,
        /* As stored: libpcap gives the DLT_ value, which differs between systems. */
        .link_type = (uint16_t)et_u32(header, LINK_TYPE_AT, big_endian),
        .is_big_endian = big_endian,
    };
    /* In the other byte order, libpcap also swaps the fields of some link headers. */
    if (big_endian == ET_HOST_IS_BIG_ENDIAN && magic != ET_PCAP_MODIFIED &&
        et_u16(header, 4, big_endian) == 2 && et_u16(header, 6, big_endian) == 4)
        reader->ticks_per_second = (uint32_t)(ET_SECOND / reader->tick);
    if (!et_libpcap_open(&reader->libpcap, feed, header, reader->record_header_size))
        return false;
    et_feed_consume(feed, ET_PCAP_FILE_HEADER);
    return true;
}

size_t et_pcap_reader_take(et_pcap_reader *reader, et_frame *frames, size_t room)
{
    const et_pcap_reader format = *reader;
    et_bytes at_hand = et_feed_peek(reader->feed, 0);
    size_t at = 0;
    size_t count = 0;
    for (; count < room && at_hand.size - at >= ET_PCAP_RECORD_HEADER; count++) {
        et_bytes header = {at_hand.data + at, ET_PCAP_RECORD_HEADER};
        uint32_t ticks = et_u32(header, 4, ET_HOST_IS_BIG_ENDIAN);
        uint32_t captured = et_u32(header, 8, ET_HOST_IS_BIG_ENDIAN);
        uint32_t length = et_u32(header, 12, ET_HOST_IS_BIG_ENDIAN);
        if (ticks >= format.ticks_per_second || captured == 0 || captured > length ||
            length > ET_MAX_RECORD_SIZE || captured > at_hand.size - at - header.size)
            break;
        frames[count] = (et_frame){
            .time =
                et_u32(header, 0, ET_HOST_IS_BIG_ENDIAN) * ET_SECOND + (et_time)ticks * format.tick,
            .bytes = header.data + header.size,
            .captured = captured,
            .length = length,
            .snap_length = format.snap_length,
            .link_type = format.link_type,
        };
        at += header.size + captured;
    }
    et_feed_consume(reader->feed, at);
    return count;
}

static bool stop_at_nonsense(et_pcap_reader *reader, size_t captured, uint32_t length)
{
    return et_feed_stop(reader->feed, ET_FEED_DAMAGED,
                        "a record claims to hold %zu bytes of a packet of %u", captured, length);
}

/* A wrong length can run into the end of the file too, and must not pass for a cut. */
static bool stop_at_unread_record(et_pcap_reader *reader, uint32_t captured, uint32_t length)
{
    et_feed *feed = reader->feed;
    if (feed->state > ET_FEED_CUT)
        return false;
    if (captured > ET_MAX_RECORD_SIZE)
        return et_feed_stop(feed, ET_FEED_DAMAGED,
                            "a record claims to hold %u bytes, and the limit is %d", captured,
                            ET_MAX_RECORD_SIZE);
    if (captured > length || length > MAX_WIRE_LENGTH || feed->state == ET_FEED_OPEN)
        return stop_at_nonsense(reader, captured, length);
    return et_feed_stop_short(feed);
}

/* Real files break each rule alone now and then, so it takes two to call a record damaged. */
static bool is_plausible(const et_libpcap_record *read)
{
    bool has_odd_time = read->nanoseconds < 0 || read->nanoseconds >= ET_SECOND ||
                        (read->seconds == 0 && read->nanoseconds == 0);
    bool has_odd_length = read->bytes.size == 0 || read->bytes.size > read->length;
    return read->length <= MAX_WIRE_LENGTH && !(has_odd_time && has_odd_length);
}

static bool ask_libpcap(et_pcap_reader *reader, et_bytes header, et_frame *frame)
{
    uint32_t captured = et_u32(header, 8, reader->is_big_endian);
    uint32_t length = et_u32(header, 12, reader->is_big_endian);
    et_libpcap_record read;
    if (captured > ET_MAX_RECORD_SIZE || !et_libpcap_next(&reader->libpcap, reader->feed, &read))
        return stop_at_unread_record(reader, captured, length);
    if (!is_plausible(&read))
        return stop_at_nonsense(reader, read.bytes.size, read.length);
    et_feed_consume(reader->feed, reader->record_header_size + read.bytes.size);
    *frame = (et_frame){
        .time = read.seconds * ET_SECOND + et_max(read.nanoseconds, 0),
        .bytes = read.bytes.data,
        .captured = (uint32_t)read.bytes.size,
        .length = read.length > read.bytes.size ? read.length : (uint32_t)read.bytes.size,
        .snap_length = reader->snap_length,
        .link_type = reader->link_type,
    };
    return true;
}

bool et_pcap_reader_next(et_pcap_reader *reader, et_record *record, et_frame *frame)
{
    *record = (et_record){.is_frame = true};
    et_bytes header = et_feed_peek(reader->feed, reader->record_header_size);
    if (et_is_joint(header))
        return false;
    if (header.size < reader->record_header_size)
        return et_feed_stop_short(reader->feed);
    uint32_t captured = et_u32(header, 8, reader->is_big_endian);
    if (reader->ticks_per_second > 0 && captured <= ET_MAX_RECORD_SIZE) {
        header = et_feed_peek(reader->feed, ET_PCAP_RECORD_HEADER + captured);
        if (et_pcap_reader_take(reader, frame, 1) == 1)
            return true;
    }
    return ask_libpcap(reader, header, frame);
}

void et_pcap_reader_free(et_pcap_reader *reader)
{
    et_libpcap_free(&reader->libpcap);
    *reader = (et_pcap_reader){0};
}
