#include "piece.h"

#include "foreign.h"
#include <inttypes.h>

enum {
    MAGIC_SIZE = 4,
    CHECKED_SIZE = 1 << 20, /* garbled bzip2 shows as such only at the end of a block */
};

static bool open_format(et_piece *piece)
{
    et_stream *stream = piece->stream;
    et_bytes start = et_stream_peek(stream, MAGIC_SIZE);
    if (et_is_pcap(start))
        return et_pcap_reader_open(&piece->pcap, stream);
    if (et_is_pcapng(start))
        return et_pcapng_reader_open(&piece->pcapng, stream);
    start = et_stream_peek(stream, stream == &piece->unpacked ? CHECKED_SIZE : ET_FOREIGN_SAMPLE);
    if (start.size == 0 || stream->state > ET_STREAM_CUT)
        return false;
    return et_stream_stop(stream, ET_STREAM_FAILED, "%s",
                          et_foreign_advice(start, piece->file->input.path));
}

static et_read refuse(const et_piece *piece, et_error *error)
{
    const char *name = et_file_name(piece->file);
    switch (piece->stream->state) {
    case ET_STREAM_ENDED:
        et_fail(error, "%s: is empty; check that the capture ran and was saved", name);
        return ET_READ_END;
    case ET_STREAM_CUT:
        et_fail(error, "%s: is cut off before its first packet; copy or capture it again", name);
        return ET_READ_END;
    case ET_STREAM_DAMAGED:
        et_fail(error, "%s: is damaged at its start: %s; copy or capture it again", name,
                piece->stream->problem);
        return ET_READ_DAMAGED;
    default:
        return et_piece_ending(piece, 0, error);
    }
}

et_read et_piece_open(et_piece *piece, et_file *file, et_error *error)
{
    *piece = (et_piece){.file = file, .stream = &piece->stored};
    if (!et_file_open(file, &piece->stored))
        return refuse(piece, error);
    et_bytes start = et_stream_peek(&piece->stored, MAGIC_SIZE);
    if (et_is_gzip(start))
        et_gunzip_open(&piece->gunzip, &piece->stored, &piece->unpacked);
    else if (et_is_packed(start))
        et_unpacker_open(&piece->unpacker, &piece->stored, &piece->unpacked);
    piece->stream = piece->unpacked.fill ? &piece->unpacked : &piece->stored;
    return open_format(piece) ? ET_READ_OK : refuse(piece, error);
}

et_read et_piece_ending(const et_piece *piece, uint64_t frames, et_error *error)
{
    const char *name = et_file_name(piece->file);
    const et_stream *stream = piece->stream;
    switch (stream->state) {
    case ET_STREAM_DAMAGED:
        et_fail(error,
                "%s: damaged at frame %" PRIu64 ", offset %" PRIu64
                "%s: %s; copy the file again or try pcapfix",
                name, frames + 1, stream->offset,
                stream == &piece->unpacked ? " once decompressed" : "", stream->problem);
        return ET_READ_DAMAGED;
    case ET_STREAM_FAILED:
        et_fail(error, "%s: %s", name, stream->problem);
        return ET_READ_FAILED;
    case ET_STREAM_INTERRUPTED:
        et_fail(error, "%s: interrupted", name);
        return ET_READ_INTERRUPTED;
    default:
        return ET_READ_END;
    }
}

void et_piece_close(et_piece *piece)
{
    et_pcap_reader_free(&piece->pcap);
    et_pcapng_reader_free(&piece->pcapng);
    et_gunzip_free(&piece->gunzip);
    et_unpacker_free(&piece->unpacker);
    et_stream_free(&piece->unpacked);
    et_stream_free(&piece->stored);
    if (piece->file)
        et_file_rest(piece->file);
    *piece = (et_piece){0};
}
