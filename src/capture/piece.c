#include "piece.h"

#include "foreign.h"
#include "magic.h"
#include <inttypes.h>

enum {
    CHECKED_SIZE = 1 << 20, /* garbled bzip2 shows as such only at the end of a block */
};

static bool open_format(et_capture_piece *piece)
{
    et_feed *feed = piece->feed;
    et_bytes start = et_feed_peek(feed, ET_MAGIC_SIZE);
    if (et_is_pcap(start))
        return et_pcap_reader_open(&piece->pcap, feed);
    if (et_is_pcapng(start))
        return et_pcapng_reader_open(&piece->pcapng, feed);
    start = et_feed_peek(feed, feed != &piece->stored ? CHECKED_SIZE : ET_FOREIGN_SAMPLE);
    if (start.size == 0 || feed->state > ET_FEED_CUT)
        return false;
    return et_feed_stop(feed, ET_FEED_FAILED, "%s",
                        et_foreign_advice(start, piece->file->input.path));
}

static et_read refuse(const et_capture_piece *piece, et_error *error)
{
    const char *name = et_file_name(piece->file);
    switch (piece->feed->state) {
    case ET_FEED_ENDED:
        et_fail(error, "%s: is empty; check that the capture ran and was saved", name);
        return ET_READ_END;
    case ET_FEED_CUT:
        et_fail(error, "%s: is cut off before its first packet; copy or capture it again", name);
        return ET_READ_END;
    case ET_FEED_DAMAGED:
        et_fail(error, "%s: is damaged at its start: %s; copy or capture it again", name,
                piece->feed->problem);
        return ET_READ_DAMAGED;
    default:
        return et_piece_ending(piece, 0, error);
    }
}

et_read et_piece_open(et_capture_piece *piece, et_file *file, et_error *error)
{
    *piece = (et_capture_piece){.file = file, .feed = &piece->stored};
    if (!et_file_open(file, &piece->stored))
        return refuse(piece, error);
    piece->feed = et_decompressor_open(&piece->decompressor, &piece->stored);
    return open_format(piece) ? ET_READ_OK : refuse(piece, error);
}

static bool pass_joint(et_capture_piece *piece)
{
    et_feed *feed = piece->feed;
    if (feed->state > ET_FEED_CUT || feed->offset == piece->format_offset ||
        !et_is_joint(et_feed_peek(feed, ET_JOINT_SIZE)))
        return false;
    piece->format_offset = feed->offset;
    piece->earlier_drops += piece->pcapng.drops;
    et_pcap_reader_free(&piece->pcap);
    et_pcapng_reader_free(&piece->pcapng);
    return open_format(piece);
}

bool et_piece_next(et_capture_piece *piece, et_record *record, et_frame *frame)
{
    while (!(piece->pcapng.feed ? et_pcapng_reader_next(&piece->pcapng, record, frame)
                                : et_pcap_reader_next(&piece->pcap, record, frame)))
        if (!pass_joint(piece))
            return false;
    return true;
}

size_t et_piece_take(et_capture_piece *piece, et_frame *frames, size_t room)
{
    return piece->pcapng.feed ? et_pcapng_reader_take(&piece->pcapng, frames, room)
                              : et_pcap_reader_take(&piece->pcap, frames, room);
}

et_read et_piece_ending(const et_capture_piece *piece, uint64_t frames, et_error *error)
{
    const char *name = et_file_name(piece->file);
    const et_feed *feed = piece->feed;
    switch (feed->state) {
    case ET_FEED_DAMAGED:
        et_fail(error,
                "%s: damaged at frame %" PRIu64 ", offset %" PRIu64
                "%s: %s; copy the file again or try pcapfix",
                name, frames + 1, feed->offset, feed != &piece->stored ? " once decompressed" : "",
                feed->problem);
        return ET_READ_DAMAGED;
    case ET_FEED_FAILED:
        et_fail(error, "%s: %s", name, feed->problem);
        return ET_READ_FAILED;
    case ET_FEED_INTERRUPTED:
        et_fail(error, "%s: interrupted", name);
        return ET_READ_INTERRUPTED;
    default:
        return ET_READ_END;
    }
}

void et_piece_close(et_capture_piece *piece)
{
    et_pcap_reader_free(&piece->pcap);
    et_pcapng_reader_free(&piece->pcapng);
    et_decompressor_free(&piece->decompressor);
    et_feed_free(&piece->stored);
    if (piece->file)
        et_file_rest(piece->file);
    *piece = (et_capture_piece){0};
}
