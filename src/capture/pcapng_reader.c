#include "pcapng_reader.h"

#include "magic.h"
#include <stdlib.h>

static bool stop_at_wrong_length(et_pcapng_reader *reader, size_t opening, size_t closing)
{
    return ET_PCAPNG_DAMAGED(reader, "a block begins with the length %zu and ends with %zu",
                             opening, closing);
}

/* A wrong length can run into the end of the file too. Then the true end is there to be found. */
static bool stop_at_unfinished_block(et_pcapng_reader *reader, et_bytes rest, size_t size)
{
    if (reader->feed->state <= ET_FEED_CUT)
        for (size_t end = ET_PACKET_DATA_AT + 4; end <= rest.size; end += 4)
            if (et_pcapng_word(reader, rest, end - 4) == end)
                return stop_at_wrong_length(reader, size, end);
    return et_feed_stop_short(reader->feed);
}

static bool learn_byte_order(et_pcapng_reader *reader, et_bytes section)
{
    reader->is_big_endian = et_be32(section, 8) == ET_BYTE_ORDER_MAGIC;
    return et_pcapng_word(reader, section, 8) == ET_BYTE_ORDER_MAGIC ||
           ET_PCAPNG_DAMAGED(reader, "a section header lacks its byte-order mark");
}

static bool is_within_limits(et_pcapng_reader *reader, uint32_t type, uint32_t size)
{
    if (type == ET_BLOCK_SECRETS && size > ET_MAX_SECRETS_SIZE)
        return ET_PCAPNG_DAMAGED(reader, "a block of secrets claims %u bytes, and the limit is %d",
                                 size, ET_MAX_SECRETS_SIZE);
    return (size >= ET_BLOCK_FRAMING && (size <= ET_MAX_BLOCK_SIZE || type == ET_BLOCK_SECRETS)) ||
           ET_PCAPNG_DAMAGED(reader, "a block claims %u bytes, outside the limits of %d and %d",
                             size, ET_BLOCK_FRAMING, ET_MAX_BLOCK_SIZE);
}

bool et_pcapng_reader_next(et_pcapng_reader *reader, et_record *record, et_frame *frame)
{
    et_bytes bytes = et_feed_peek(reader->feed, ET_BLOCK_FRAMING);
    if (bytes.size < ET_BLOCK_FRAMING)
        return et_feed_stop_short(reader->feed);
    if (et_is_pcap(bytes)) {
        bytes = et_feed_peek(reader->feed, ET_JOINT_SIZE);
        if (et_is_joint(bytes))
            return false;
    }
    if (et_is_pcapng(bytes) && !learn_byte_order(reader, bytes))
        return false;
    uint32_t stated = et_pcapng_word(reader, bytes, 4);
    if (!is_within_limits(reader, et_pcapng_word(reader, bytes, 0), stated))
        return false;
    /* Some old writers left the padding out of the length. */
    size_t size = et_align(stated, 4);
    bytes = et_feed_peek(reader->feed, size);
    if (bytes.size < size)
        return stop_at_unfinished_block(reader, bytes, size);
    uint32_t closing = et_pcapng_word(reader, bytes, size - 4);
    if (closing != stated)
        return stop_at_wrong_length(reader, stated, closing);
    *record = (et_record){.is_big_endian = reader->is_big_endian, .block = {bytes.data, size}};
    if (!et_pcapng_read_block(reader, (et_bytes){bytes.data, size - 4}, record, frame))
        return false;
    et_feed_consume(reader->feed, size);
    return true;
}

bool et_pcapng_reader_open(et_pcapng_reader *reader, et_feed *feed)
{
    *reader = (et_pcapng_reader){.feed = feed};
    et_bytes section = et_feed_peek(feed, ET_SECTION_MINIMUM);
    if (section.size < ET_SECTION_MINIMUM)
        return et_feed_stop_short(feed);
    return learn_byte_order(reader, section) && et_pcapng_read_section(reader, section);
}

void et_pcapng_reader_free(et_pcapng_reader *reader)
{
    free(reader->interfaces.items);
    *reader = (et_pcapng_reader){0};
}
