#include "phrase.h"

#include "eifeltrace/base/text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum {
    NAME_HALF = 32 /* bytes kept at each end of a long file name */
};

size_t et_character_start(const char *text, size_t offset)
{
    while (offset > 0 && ((unsigned char)text[offset] & 0xc0) == 0x80)
        offset--;
    return offset;
}

__attribute__((format(printf, 2, 0))) static void append(et_phrase *phrase, const char *format,
                                                         va_list arguments)
{
    size_t used = strlen(phrase->text);
    (void)vsnprintf(phrase->text + used, sizeof phrase->text - used, format, arguments);
    size_t longest = sizeof phrase->text - 1;
    if (strlen(phrase->text) == longest)
        phrase->text[et_character_start(phrase->text, longest - 1)] = '\0';
}

et_phrase et_phrase_of(const char *format, ...)
{
    et_phrase phrase = {""};
    va_list arguments;
    va_start(arguments, format);
    append(&phrase, format, arguments);
    va_end(arguments);
    return phrase;
}

void et_phrase_append(et_phrase *phrase, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    append(phrase, format, arguments);
    va_end(arguments);
}

void et_phrase_append_file(et_phrase *phrase, const char *path)
{
    const char *slash = strrchr(path, '/');
    char *name = et_text_printable(slash != NULL ? slash + 1 : et_text_input_name(path));
    if (name == NULL)
        return;
    size_t length = strlen(name);
    if (length <= 2 * (size_t)NAME_HALF)
        et_phrase_append(phrase, "%s", name);
    else
        et_phrase_append(phrase, "%.*s…%s", (int)et_character_start(name, NAME_HALF), name,
                         name + et_character_start(name, length - NAME_HALF));
    free(name);
}
