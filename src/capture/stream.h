/* A buffered run of bytes that can be looked at before it is consumed. */
#ifndef CAPTURE_STREAM_H
#define CAPTURE_STREAM_H

#include "eifeltrace/capture/bytes.h"

typedef enum {
    ET_STREAM_OPEN,
    ET_STREAM_ENDED,
    ET_STREAM_CUT, /* it ended where more had to follow */
    ET_STREAM_DAMAGED,
    ET_STREAM_FAILED,
    ET_STREAM_INTERRUPTED,
} et_stream_state;

typedef struct et_stream et_stream;

/* Zero but for `fill` and `origin` is a fresh stream. */
struct et_stream {
    /* Delivers at least one byte, unless it moves the stream out of ET_STREAM_OPEN. */
    size_t (*fill)(et_stream *stream, uint8_t *to, size_t room);
    void *origin;
    uint8_t *buffer;
    size_t capacity;
    size_t start;
    size_t end;
    uint64_t offset; /* bytes consumed */
    et_stream_state state;
    char problem[256]; /* a clause, if damaged or failed */
};

void et_stream_refill(et_stream *stream, size_t wanted);

/* All that is at hand: fewer than `wanted` only if the stream has stopped. Lasts until the next. */
static inline et_bytes et_stream_peek(et_stream *stream, size_t wanted)
{
    if (stream->end - stream->start < wanted)
        et_stream_refill(stream, wanted);
    return et_bytes_from((et_bytes){stream->buffer, stream->end}, stream->start);
}

/* At most what the last peek gave. */
static inline void et_stream_consume(et_stream *stream, size_t size)
{
    stream->start += size;
    stream->offset += size;
}

/* These return false, so that a reader can return them. */
bool et_stream_stop(et_stream *stream, et_stream_state state, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool et_stream_stop_for_memory(et_stream *stream);
/* After a short peek: an end with bytes left over is a cut. */
bool et_stream_stop_short(et_stream *stream);

/* Ends `plain`, which was unpacked from `packed`: in good order unless there is a `fault`. */
void et_stream_stop_unpacking(et_stream *plain, const et_stream *packed, const char *fault);

void et_stream_free(et_stream *stream);

#endif
