/* A buffer before a stream, for reports that are made of very many very short pieces. */
#ifndef EIFELTRACE_REPORT_SINK_H
#define EIFELTRACE_REPORT_SINK_H

#include "eifeltrace/base/output.h"
#include "field.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    FILE *stream;
    bool is_out_of_memory; /* set by a writer that had to leave something out */
    size_t used;
    char bytes[1 << 16];
} et_sink;

void et_sink_flush(et_sink *sink);

/* Fails if something was left out, or if a write to `output`, the stream's owner, has failed. */
bool et_sink_check(const et_sink *sink, const et_output *output, et_error *error);

void et_sink_write_through(et_sink *sink, const char *bytes, size_t length);

static inline void et_sink_write(et_sink *sink, const char *bytes, size_t length)
{
    if (length > sizeof sink->bytes - sink->used) {
        et_sink_write_through(sink, bytes, length);
        return;
    }
    memcpy(sink->bytes + sink->used, bytes, length);
    sink->used += length;
}

static inline void et_sink_char(et_sink *sink, char character)
{
    et_sink_write(sink, &character, 1);
}

static inline void et_sink_text(et_sink *sink, const char *text)
{
    et_sink_write(sink, text, strlen(text));
}

enum {
    ET_SINK_ROOM = 128
};

/* Where so many bytes may be written without a check. et_sink_advance() takes their end. */
static inline char *et_sink_room(et_sink *sink)
{
    if (sizeof sink->bytes - sink->used < ET_SINK_ROOM)
        et_sink_flush(sink);
    return sink->bytes + sink->used;
}

static inline void et_sink_advance(et_sink *sink, const char *end)
{
    sink->used = (size_t)(end - sink->bytes);
}

/* Writes at most 20 digits, and returns their end. */
static inline char *et_put_digits(char *at, uint64_t value)
{
    char *end = at + 1;
    for (uint64_t limit = 10; value >= limit && end - at < 20; limit *= 10)
        end++;
    char *digit = end;
    for (; value >= 100; value /= 100) {
        unsigned pair = (unsigned)(value % 100);
        *--digit = (char)('0' + pair % 10);
        *--digit = (char)('0' + pair / 10);
    }
    digit[-1] = (char)('0' + value % 10);
    if (value >= 10)
        digit[-2] = (char)('0' + value / 10);
    return end;
}

void et_sink_count(et_sink *sink, uint64_t count);

/*
 * A field of one value that is not null. Numbers and truth values look the same in all formats;
 * what is text goes to `put_text`.
 */
void et_sink_scalar(et_sink *sink, const et_field *field, const void *record,
                    void (*put_text)(et_sink *sink, const char *text));

#endif
