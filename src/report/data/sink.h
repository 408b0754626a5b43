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

void et_sink_count(et_sink *sink, uint64_t count);

/*
 * A field of one value that is not null. Numbers and truth values look the same in all formats;
 * what is text goes to `put_text`.
 */
void et_sink_scalar(et_sink *sink, const et_field *field, const void *record,
                    void (*put_text)(et_sink *sink, const char *text));

#endif
