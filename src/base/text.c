#include "eifeltrace/base/text.h"

#include <stdlib.h>
#include <string.h>

/* One UTF-8 character, or one stray byte. */
typedef struct {
    size_t length;
    uint32_t code;
    bool is_valid;
} character;

static character decode(const char *text)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const character stray = {.length = 1};
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return (character){1, bytes[0], true};
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
        return stray;
    size_t length = 2U + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    uint32_t code = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return stray;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
    if (code < smallest[length] || code > 0x10ffff || is_surrogate)
        return stray;
    return (character){length, code, true};
}

static bool is_printable(character c)
{
    bool is_control = c.code < 0x20 || (c.code >= 0x7f && c.code < 0xa0);
    bool moves_text =
        (c.code >= 0x2028 && c.code <= 0x202e) || (c.code >= 0x2066 && c.code <= 0x2069);
    bool is_noncharacter = (c.code & 0xfffe) == 0xfffe || (c.code >= 0xfdd0 && c.code <= 0xfdef);
    return c.is_valid && !is_control && !moves_text && !is_noncharacter;
}

static bool is_all_printable(const char *text)
{
    for (; *text; text += decode(text).length)
        if (!is_printable(decode(text)))
            return false;
    return true;
}

const char *et_text_input_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

static void put_utf8(FILE *stream, const char *text)
{
    while (*text) {
        character c = decode(text);
        if (c.is_valid)
            fwrite(text, 1, c.length, stream);
        else
            fputs("\xef\xbf\xbd", stream);
        text += c.length;
    }
}

/* `specials` are the ASCII characters that get a backslash. */
static void put_escaped(FILE *stream, const char *text, const char *specials)
{
    while (*text) {
        character c = decode(text);
        if (strchr(specials, *text))
            fputc('\\', stream);
        for (size_t i = 0; i < c.length; i++)
            fprintf(stream, is_printable(c) ? "%c" : "\\x%02x", (unsigned char)text[i]);
        text += c.length;
    }
}

void et_text_put(FILE *stream, const char *text)
{
    put_escaped(stream, text, "");
}

static char *copy_through(void (*put)(FILE *, const char *), const char *text)
{
    char *copy = NULL;
    size_t size;
    FILE *stream = open_memstream(&copy, &size);
    if (!stream)
        return NULL;
    put(stream, text);
    bool has_failed = ferror(stream);
    if (fclose(stream) != 0 || has_failed) {
        free(copy);
        return NULL;
    }
    return copy;
}

char *et_text_utf8(const char *text)
{
    return copy_through(put_utf8, text);
}

char *et_text_printable(const char *text)
{
    return copy_through(et_text_put, text);
}

void et_text_put_quoted(FILE *stream, const char *text)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:,@";
    if (*text && !text[strspn(text, plain)]) {
        fputs(text, stream);
        return;
    }
    if (is_all_printable(text)) {
        fputc('\'', stream);
        for (; *text; text++)
            fprintf(stream, *text == '\'' ? "'\\'%c" : "%c", *text);
    } else {
        fputs("$'", stream);
        put_escaped(stream, text, "'\\");
    }
    fputc('\'', stream);
}
