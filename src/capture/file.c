#include "file.h"

#include "eifeltrace/base/scratch.h"
#include "eifeltrace/base/text.h"
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    WAIT_MILLISECONDS = 100
};

static bool is_standard_input(const et_file *file)
{
    return !file->input.bytes && strcmp(file->input.path, "-") == 0;
}

void et_file_init(et_file *file, const et_input *input, const et_reader_config *config)
{
    *file = (et_file){
        .input = *input,
        .config = config,
        .descriptor = -1,

        .size = input->bytes ? input->size : 0,
        .end = input->bytes ? input->size : UINT64_MAX,
    };
}

const char *et_file_name(const et_file *file)
{
    return et_text_input_name(file->input.path);
}

static bool fail_with_errno(et_feed *feed)
{
    return et_feed_stop(feed, ET_FEED_FAILED, "%s", strerror(errno));
}

static bool spool(et_file *file, const uint8_t *bytes, size_t size, et_error *error)
{
    if (!file->spool)
        file->spool = et_scratch_open(error);
    if (!file->spool)
        return false;
    if (fwrite(bytes, 1, size, file->spool) < size || fflush(file->spool) != 0)
        return et_scratch_fail(error);
    file->spooled += size;
    return true;
}

static bool wait_for_pipe(const et_file *file)
{
    const et_reader_config *config = file->config;
    struct pollfd pipe = {.fd = file->descriptor, .events = POLLIN};
    for (int timeout = 0; poll(&pipe, 1, timeout) <= 0; timeout = WAIT_MILLISECONDS)
        if (config->keep_waiting && !config->keep_waiting(config->context))
            return false;
    return true;
}

/* Like read(2), unless it stops the feed. */
static ssize_t read_pipe(et_file *file, et_feed *feed, uint8_t *to, size_t room)
{
    if (!wait_for_pipe(file)) {
        feed->state = ET_FEED_INTERRUPTED;
        return 0;
    }
    ssize_t size = read(file->descriptor, to, room);
    if (size <= 0)
        return size;
    file->delivered += (uint64_t)size;
    et_error error;
    if (file->is_spooling && !spool(file, to, (size_t)size, &error)) {
        et_feed_stop(feed, ET_FEED_FAILED, "%s", error.message);
        return 0;
    }
    return size;
}

static ssize_t read_next(et_file *file, et_feed *feed, uint8_t *to, size_t room)
{
    if (room == 0)
        return 0;
    if (file->input.bytes) {
        memcpy(to, (const uint8_t *)file->input.bytes + file->position, room);
        return (ssize_t)room;
    }
    if (!file->is_pipe)
        return pread(file->descriptor, to, room, (off_t)(file->origin + file->position));
    if (file->position < file->spooled)
        return pread(fileno(file->spool), to, room, (off_t)file->position);
    return read_pipe(file, feed, to, room);
}

static size_t fill(et_feed *feed, uint8_t *to, size_t room)
{
    et_file *file = feed->origin;
    if (room > file->end - file->position)
        room = (size_t)(file->end - file->position);
    ssize_t size = 0;
    do
        size = read_next(file, feed, to, room);
    while (size < 0 && (errno == EINTR || errno == EAGAIN));
    if (size < 0) {
        fail_with_errno(feed);
        return 0;
    }
    if (size == 0 && feed->state == ET_FEED_OPEN) {
        feed->state = ET_FEED_ENDED;
        file->end = file->position;
    }
    file->position += (uint64_t)size;
    return (size_t)size;
}

static bool open_descriptor(et_file *file, et_feed *feed)
{
    /* Without O_NONBLOCK, opening a named pipe would wait for its writer beyond our control. */
    file->descriptor = is_standard_input(file)
                           ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                           : open(file->input.path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    struct stat status;
    if (file->descriptor < 0 || fstat(file->descriptor, &status) != 0)
        return fail_with_errno(feed);
    if (S_ISDIR(status.st_mode))
        return et_feed_stop(feed, ET_FEED_FAILED, "is a folder; name the captures in it");
    if (isatty(file->descriptor))
        return et_feed_stop(feed, ET_FEED_FAILED,
                            "is a terminal; name a capture file, or pipe one in");
    off_t origin = lseek(file->descriptor, 0, SEEK_CUR);
    file->is_pipe = !S_ISREG(status.st_mode) || origin < 0;
    if (!file->is_pipe && status.st_size > origin) {
        file->origin = (uint64_t)origin;
        file->size = (uint64_t)(status.st_size - origin);
    }
    return true;
}

bool et_file_open(et_file *file, et_feed *feed)
{
    *feed = (et_feed){.fill = fill, .origin = file};
    file->position = 0;
    if (file->spooled < file->delivered)
        return et_feed_stop(feed, ET_FEED_FAILED,
                            "a pipe cannot be read twice; save the capture to a file");
    return file->input.bytes || file->descriptor >= 0 || open_descriptor(file, feed);
}

static void close_descriptor(et_file *file)
{
    if (file->descriptor >= 0)
        (void)close(file->descriptor);
    file->descriptor = -1;
}

void et_file_rest(et_file *file)
{
    if (!file->is_pipe)
        close_descriptor(file);
}

void et_file_free(et_file *file)
{
    close_descriptor(file);
    if (file->spool)
        (void)fclose(file->spool);
}
