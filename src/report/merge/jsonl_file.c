#include "jsonl_file.h"

#include "eifeltrace/base/scratch.h"
#include "eifeltrace/base/text.h"
#include "eifeltrace/capture/contents.h"
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define BLANKS " \t\r\n"
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

typedef struct {
    const char *name;
    FILE *spool;
    bool has_begun;
} spooler;

static bool fail_read(const et_jsonl_file *file, et_error *error)
{
    return et_fail(error, "cannot read %s: %s", file->name, strerror(errno));
}

static void close_stream(et_jsonl_file *file)
{
    if (file->stream && file->stream != stdin && !file->is_spooled)
        fclose(file->stream);
    file->stream = NULL;
}

/* So that a large capture, named by mistake, is not copied first. */
static bool check_start(spooler *self, et_bytes bytes, et_error *error)
{
    for (size_t i = 0; !self->has_begun && i < bytes.size; i++) {
        uint8_t byte = bytes.data[i];
        self->has_begun = byte == '{';
        if (self->has_begun || (byte && strchr(BLANKS BYTE_ORDER_MARK, byte)))
            continue;
        if (et_bytes_match(bytes, 0, "\xFF\xFE", 2) || et_bytes_match(bytes, 0, "\xFE\xFF", 2))
            return et_fail(error, "%s is UTF-16; convert it with 'iconv -f UTF-16 -t UTF-8'",
                           self->name);
        return et_fail(error, "%s is no JSON Lines report; make one with --format jsonl",
                       self->name);
    }
    return true;
}

static bool keep(void *context, et_bytes bytes, et_error *error)
{
    spooler *self = context;
    return check_start(self, bytes, error) &&
           (fwrite(bytes.data, 1, bytes.size, self->spool) == bytes.size || et_scratch_fail(error));
}

static bool copy_to_spool(et_jsonl_file *file, FILE *spool, et_error *error)
{
    if (fseeko(spool, 0, SEEK_END) != 0)
        return et_scratch_fail(error);
    et_jsonl_place start = {ftello(spool), 0};
    spooler self = {file->name, spool, false};
    if (!et_contents_read(file->stream, file->name, keep, &self, error))
        return false;
    if (!self.has_begun)
        return et_fail(error, "%s is empty; run its analysis again", file->name);
    /* The next input must not continue this one's last line. */
    if (fputc('\n', spool) == EOF || fflush(spool) != 0)
        return et_scratch_fail(error);
    close_stream(file);
    file->stream = spool;
    file->is_spooled = true;
    return et_jsonl_seek(file, start, error);
}

bool et_jsonl_open(et_jsonl_file *file, const char *path, FILE **spool, et_error *error)
{
    bool is_standard = strcmp(path, "-") == 0;
    *file = (et_jsonl_file){
        .name = et_text_input_name(path),
        .stream = is_standard ? stdin : fopen(path, "r"),
    };
    struct stat status;
    if (!file->stream || fstat(fileno(file->stream), &status) != 0)
        return fail_read(file, error);
    int first = ungetc(getc(file->stream), file->stream);
    if (ferror(file->stream))
        return fail_read(file, error);
    if (S_ISREG(status.st_mode) && first == '{') {
        file->can_reopen = !is_standard;
        file->next.offset = ftello(file->stream);
        return true;
    }
    if (!*spool)
        *spool = et_scratch_open(error);
    return *spool && copy_to_spool(file, *spool, error);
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
        /* On any line, as files may have been joined. */
        if (strncmp(file->line, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0)
            memset(file->line, ' ', strlen(BYTE_ORDER_MARK));
    } while (strspn(file->line, BLANKS) == file->length);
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
