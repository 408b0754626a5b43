#include "stream.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* Few system calls, yet what one delivers is still in the processor's cache when it is used. */
enum {
    READ_SIZE = 128 << 10
};

static bool make_room(et_stream *stream, size_t wanted)
{
    if (stream->start > 0) {
        stream->end -= stream->start;
        memmove(stream->buffer, stream->buffer + stream->start, stream->end);
        stream->start = 0;
    }
    if (wanted <= stream->capacity)
        return true;
    uint8_t *buffer = realloc(stream->buffer, wanted + READ_SIZE);
    if (!buffer)
        return et_stream_stop_for_memory(stream);
    stream->buffer = buffer;
    stream->capacity = wanted + READ_SIZE;
    return true;
}

void et_stream_refill(et_stream *stream, size_t wanted)
{
    if (stream->state != ET_STREAM_OPEN || !make_room(stream, wanted))
        return;
    while (stream->end < wanted && stream->state == ET_STREAM_OPEN)
        stream->end +=
            stream->fill(stream, stream->buffer + stream->end, stream->capacity - stream->end);
}

bool et_stream_stop(et_stream *stream, et_stream_state state, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(stream->problem, sizeof stream->problem, format, arguments);
    va_end(arguments);
    stream->state = state;
    return false;
}

bool et_stream_stop_for_memory(et_stream *stream)
{
    return et_stream_stop(stream, ET_STREAM_FAILED, "out of memory");
}

bool et_stream_stop_short(et_stream *stream)
{
    if (stream->state == ET_STREAM_ENDED && stream->start < stream->end)
        stream->state = ET_STREAM_CUT;
    return false;
}

void et_stream_stop_unpacking(et_stream *plain, const et_stream *packed, const char *fault)
{
    if (packed->state > ET_STREAM_ENDED)
        et_stream_stop(plain, packed->state, "%s", packed->problem);
    else if (!fault)
        plain->state = ET_STREAM_ENDED;
    else if (packed->state == ET_STREAM_ENDED)
        plain->state = ET_STREAM_CUT;
    else
        et_stream_stop(plain, ET_STREAM_DAMAGED,
                       "it does not decompress (%s), and earlier frames may be garbled too", fault);
}

void et_stream_free(et_stream *stream)
{
    free(stream->buffer);
    *stream = (et_stream){0};
}
