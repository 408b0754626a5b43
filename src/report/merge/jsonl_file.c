#include "jsonl_file.h"

#include "eifeltrace/base/scratch.h"
#include "eifeltrace/base/text.h"
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool fail_read(const et_jsonl_file *file, et_error *error)
{
    return et_fail(error, "cannot read %s: %s", file->name, strerror(errno));
}

static void close_stream(et_jsonl_file *file)
{
    if (file->stream && file->stream != stdin)
        fclose(file->stream);
    file->stream = NULL;
}

static bool check_start(et_jsonl_file *file, et_error *error)
{
    int first = ungetc(getc(file->stream), file->stream);
    if (ferror(file->stream))
        return fail_read(file, error);
    if (first == EOF)
        return et_fail(error, "%s is empty; run its analysis again", file->name);
    if (first != '{')
        return et_fail(error, "%s is no JSON Lines report; make one with --format jsonl",
                       file->name);
    return true;
}

static bool spool(et_jsonl_file *file, et_error *error)
{
    FILE *copy = et_scratch_open(error);
    if (!copy)
        return false;
    char bytes[1 << 16];
    size_t length;
    while (!ferror(copy) && (length = fread(bytes, 1, sizeof bytes, file->stream)) > 0)
        fwrite(bytes, 1, length, copy);
    bool ok = !ferror(file->stream) || fail_read(file, error);
    if (ok && (ferror(copy) || fseeko(copy, 0, SEEK_SET) != 0))
        ok = et_scratch_fail(error);
    close_stream(file);
    file->stream = copy;
    return ok;
}

bool et_jsonl_open(et_jsonl_file *file, const char *path, et_error *error)
{
    bool is_standard = strcmp(path, "-") == 0;
    *file = (et_jsonl_file){
        .name = et_text_input_name(path),
        .stream = is_standard ? stdin : fopen(path, "r"),
    };
    struct stat status;
    if (!file->stream || fstat(fileno(file->stream), &status) != 0)
        return fail_read(file, error);
    if (!S_ISREG(status.st_mode))
        return check_start(file, error) && spool(file, error);
    file->can_reopen = !is_standard;
    file->next.offset = ftello(file->stream);
    return check_start(file, error);
}

bool et_jsonl_read(et_jsonl_file *file, et_error *error)
{
    do {
        ssize_t length = getline(&file->line, &file->capacity, file->stream);
        if (length < 0) {
            file->length = 0;
            return feof(file->stream) || fail_read(file, error);
        }
        file->length = (size_t)length;
        file->next.offset += length;
        file->next.lines_before++;
    } while (strspn(file->line, " \t\r\n") == file->length);
    return true;
}

void et_jsonl_pause(et_jsonl_file *file)
{
    if (file->can_reopen)
        close_stream(file);
    free(file->line);
    file->line = NULL;
    file->capacity = 0;
}

bool et_jsonl_seek(et_jsonl_file *file, et_jsonl_place place, et_error *error)
{
    if (!file->stream)
        file->stream = fopen(file->name, "r");
    file->next = place;
    return (file->stream && fseeko(file->stream, place.offset, SEEK_SET) == 0) ||
           fail_read(file, error);
}

bool et_jsonl_blame(const et_jsonl_file *file, et_error *error)
{
    et_error cause = *error;
    return et_fail(error, "%s, line %" PRIu64 ": %s", file->name, file->next.lines_before,
                   cause.message);
}

void et_jsonl_close(et_jsonl_file *file)
{
    close_stream(file);
    free(file->line);
}
