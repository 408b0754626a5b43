#include "markup.h"

#include "eifeltrace/base/text.h"
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_TEXT = 4000 /* bytes, as written */
};

void et_markup_put(et_markup *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(out->stream, format, arguments);
    va_end(arguments);
}

static size_t put_escaped(FILE *stream, char byte)
{
    static const char special[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    const char *found = strchr(special, byte);
    if (!found) {
        fputc(byte, stream);
        return 1;
    }
    fputs(entities[found - special], stream);
    return strlen(entities[found - special]);
}

void et_markup_text(et_markup *out, const char *text)
{
    char *printable = et_text_printable(text);
    if (!printable) {
        out->is_out_of_memory = true;
        return;
    }
    const char *next = printable;
    for (size_t written = 0; *next && (written < LONGEST_TEXT || (*next & 0xc0) == 0x80); next++)
        written += put_escaped(out->stream, *next);
    if (*next)
        fputs("&hellip;", out->stream);
    free(printable);
}

void et_markup_base64(et_markup *out, const char *bytes, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < size; at += 3) {
        uint32_t bits = 0;
        for (size_t i = at; i < at + 3; i++)
            bits = bits << 8 | (i < size ? (uint8_t)bytes[i] : 0U);
        for (size_t i = 0; i < 4; i++)
            fputc(at + i <= size ? digits[bits >> (18 - 6 * i) & 63] : '=', out->stream);
    }
}

void et_markup_define(et_markup *out, const char *term, const char *text)
{
    et_markup_put(out, "<dt>%s</dt><dd>", term);
    et_markup_text(out, text);
    et_markup_put(out, "</dd>\n");
}

void et_markup_key(et_markup *out, const char *class, const char *meaning)
{
    et_markup_put(out, " <span class=\"key\"><i class=\"%s\"></i>%s</span>", class, meaning);
}

bool et_draft_open(et_draft *draft, et_markup *out)
{
    *draft = (et_draft){0};
    draft->stream = open_memstream(&draft->text, &draft->size);
    out->is_out_of_memory |= !draft->stream;
    return draft->stream != NULL;
}

void et_draft_close(et_draft *draft, et_markup *out, void (*put)(et_markup *out, const char *line))
{
    bool has_failed = ferror(draft->stream);
    has_failed |= fclose(draft->stream) != 0 || !draft->text;
    out->is_out_of_memory |= has_failed;
    for (char *line = draft->text; !has_failed && *line;) {
        char *end = line + strcspn(line, "\n");
        char *next = *end ? end + 1 : end;
        *end = '\0';
        put(out, line);
        line = next;
    }
    free(draft->text);
}
