/* A line of a figure's text. */
#ifndef EIFELTRACE_PLOT_PHRASE_H
#define EIFELTRACE_PLOT_PHRASE_H

#include <stddef.h>

/* Always valid UTF-8: anything else would put cairo in an error state. */
typedef struct {
    char text[512];
} et_phrase;

/* As printf, cut to fit between two characters. */
et_phrase et_phrase_of(const char *format, ...) __attribute__((format(printf, 1, 2)));
void et_phrase_append(et_phrase *phrase, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Appends the last part of the path, made printable, and shortened in the middle if it is long. */
void et_phrase_append_file(et_phrase *phrase, const char *path);

/* The start of the character that the byte at `offset` is part of. */
size_t et_character_start(const char *text, size_t offset);

#endif
