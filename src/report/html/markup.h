/* Text that stays text in HTML, whatever bytes it holds. */
#ifndef EIFELTRACE_REPORT_HTML_MARKUP_H
#define EIFELTRACE_REPORT_HTML_MARKUP_H

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    FILE *stream;
    bool is_out_of_memory; /* something is missing */
} et_markup;

/* As it is. */
void et_markup_put(et_markup *out, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Fit for an element or a quoted attribute. It is cut past some kilobytes, to bound the page. */
void et_markup_text(et_markup *out, const char *text);

void et_markup_base64(et_markup *out, const char *bytes, size_t size);

/* A term of a definition list, and its text. */
void et_markup_define(et_markup *out, const char *term, const char *text);

/* A swatch in the colour of that class, and its meaning. */
void et_markup_key(et_markup *out, const char *class, const char *meaning);

/* Catches what the writers of plain text put on a stream. */
typedef struct {
    FILE *stream;
    char *text;
    size_t size;
} et_draft;

bool et_draft_open(et_draft *draft, et_markup *out);

/* Hands each line of it to `put`, without the newline, and frees it. */
void et_draft_close(et_draft *draft, et_markup *out, void (*put)(et_markup *out, const char *line));

#endif
