/* Text for people: from any bytes, and the same in every locale. */
#ifndef EIFELTRACE_BASE_TEXT_H
#define EIFELTRACE_BASE_TEXT_H

#include "eifeltrace/base/time.h"
#include <stdbool.h>
#include <stdio.h>

/* Returned by value: printf("%s", et_text_count(n).text) needs no buffer. */
typedef struct {
    char text[64];
} et_word;

/* As printf, cut to fit. */
et_word et_text_word(const char *format, ...) __attribute__((format(printf, 1, 2)));

et_word et_text_count(uint64_t count);                     /* "10,031" */
et_word et_text_counted(uint64_t count, const char *noun); /* "1 flow", "1,024 flows" */
et_word et_text_bytes(uint64_t bytes);                     /* "83 B", "2.9 kB", "175 MB" */
et_word et_text_rate(double bits_per_second);              /* "9.6 kb/s" */
et_word et_text_duration(et_time duration);                /* "350 us", "12.4 s", "2 h 05 min" */
et_word et_text_percent(double part, double whole);        /* "3.1%", "74%", "<0.1%", ">99%" */
et_word et_text_date(et_time since_1970); /* RFC 3339: "2000-01-31T12:00:00.250000000Z" */

/* Takes only the form that et_text_date() writes. */
bool et_text_parse_date(const char *text, et_time *since_1970);

/* What messages call an input: "-" is standard input. */
const char *et_text_input_name(const char *path);

/* Whether it is all printable ASCII. */
static inline bool et_text_is_plain(const char *text)
{
    while (*text >= ' ' && *text <= '~')
        text++;
    return !*text;
}

/* A copy that is valid UTF-8, with U+FFFD for each stray byte. NULL when memory has run out. */
char *et_text_utf8(const char *text);

/*
 * A copy that is valid UTF-8 and safe on a terminal or in a figure: stray bytes, control characters
 * and marks that reorder text are spelled \xNN. NULL when memory has run out.
 */
char *et_text_printable(const char *text);

/* Writes what et_text_printable() returns. */
void et_text_put(FILE *stream, const char *text);

/* Writes it as one shell word, quoted only if need be, and safe on a terminal. */
void et_text_put_quoted(FILE *stream, const char *text);

#endif
