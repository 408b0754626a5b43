#include "suggest.h"

#include "eifeltrace/base/path.h"
#include "eifeltrace/base/pattern.h"
#include "eifeltrace/base/text.h"
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>

enum {
    FEW_PIECES = 3,    /* are always named one by one */
    LISTED_PIECES = 8, /* are, if no pattern fits */
};

/* A file that is not there may be on the machine that made the report. */
static bool is_spent(const char *name)
{
    struct stat file;
    return strcmp(name, "-") == 0 || et_path_descriptor(name) >= 0 ||
           (stat(name, &file) == 0 && !S_ISREG(file.st_mode));
}

/* A name with a leading dash would be an option. */
static void put_name(FILE *stream, const char *name)
{
    fputs(name[0] == '-' ? " ./" : " ", stream);
    et_text_put_quoted(stream, name);
}

static void put_file(FILE *stream, const char *name)
{
    if (is_spent(name))
        fputs(" CAPTURE", stream);
    else
        put_name(stream, name);
}

static bool put_pattern(FILE *stream, const char *const *names, size_t count)
{
    et_pattern pattern;
    for (size_t i = 0; i < count; i++)
        if (is_spent(names[i]))
            return false;
    if (!et_pattern_find(&pattern, names, count))
        return false;
    put_name(stream, *pattern.head ? pattern.head : "./");
    fputc('*', stream);
    if (*pattern.tail)
        et_text_put_quoted(stream, pattern.tail);
    return true;
}

static void put_pieces(FILE *stream, const char *const *names, size_t count)
{
    if (count > FEW_PIECES && put_pattern(stream, names, count))
        return;
    if (count > LISTED_PIECES) {
        fputs(" CAPTURE...", stream);
        return;
    }
    for (size_t i = 0; i < count; i++)
        put_file(stream, names[i]);
}

/* The option takes one name, so a pattern cannot stand for many. */
static void put_receivers(FILE *stream, const char *const *names, size_t count)
{
    if (count > LISTED_PIECES) {
        fputs(" --receiver CAPTURE...", stream);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        fputs(" --receiver", stream);
        put_file(stream, names[i]);
    }
}

void et_put_command(FILE *stream, const et_capture_record *capture, const char *words, ...)
{
    fputs("eifeltrace ", stream);
    va_list arguments;
    va_start(arguments, words);
    vfprintf(stream, words, arguments);
    va_end(arguments);
    if (capture->receiver_count > 0)
        put_receivers(stream, capture->receivers, capture->receiver_count);
    else if (capture->receiver)
        put_receivers(stream, &capture->receiver, 1);
    if (capture->filter) {
        fputs(" --filter ", stream);
        et_text_put_quoted(stream, capture->filter);
    }
    if (capture->split_vlans)
        fputs(" --split-vlans", stream);
    for (size_t i = 0; i < capture->tunnel_port_count; i++) {
        fputs(" --tunnel-port ", stream);
        et_text_put_quoted(stream, capture->tunnel_ports[i]);
    }
    if (capture->max_flows > 0)
        fprintf(stream, " --max-flows %" PRIu64, capture->max_flows);
    put_pieces(stream, capture->files, capture->file_count);
}
