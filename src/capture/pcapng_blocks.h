/* What the blocks of a pcapng file hold. */
#ifndef EIFELTRACE_CAPTURE_PCAPNG_BLOCKS_H
#define EIFELTRACE_CAPTURE_PCAPNG_BLOCKS_H

#include "eifeltrace/base/array.h"
#include "feed.h"
#include "pcapng_clock.h"
#include "record.h"

typedef struct {
    et_pcapng_clock clock;
    uint64_t drops_between_packets; /* the sum of what packet blocks report */
    uint64_t drops;                 /* that, or the total of a statistics block if it is more */
    uint32_t snap_length;
    uint16_t link_type;
} et_pcapng_interface;

typedef struct {
    et_feed *feed;
    ET_ARRAY(et_pcapng_interface) interfaces; /* of the present section */
    uint64_t drops;
    bool is_big_endian;
} et_pcapng_reader;

#define ET_PCAPNG_DAMAGED(reader, ...) et_feed_stop((reader)->feed, ET_FEED_DAMAGED, __VA_ARGS__)

static inline uint32_t et_pcapng_word(const et_pcapng_reader *reader, et_bytes bytes, size_t at)
{
    return et_u32(bytes, at, reader->is_big_endian);
}

/* `block` lacks the closing length. When these two return false, the feed says why. */
bool et_pcapng_read_block(et_pcapng_reader *reader, et_bytes block, et_record *record,
                          et_frame *frame);
bool et_pcapng_read_section(et_pcapng_reader *reader, et_bytes block);

/* Takes as many enhanced packet blocks as are at hand and sound, and reads nothing. */
size_t et_pcapng_reader_take(et_pcapng_reader *reader, et_frame *frames, size_t room);

#endif
