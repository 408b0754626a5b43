#include "eifeltrace/base/output.h"

#include "eifeltrace/base/array.h"
#include "eifeltrace/base/path.h"
#include "overwrite.h"
#include "signal_mask.h"
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A signal handler walks this list, so it changes only while signals are blocked. */
static et_output *pending;

static bool fail_write(const et_output *output, int cause, et_error *error)
{
    const char *advice = "";
    if (cause == ENOSPC || cause == EDQUOT || cause == EFBIG)
        advice = "; make room, or write elsewhere with -o";
    else if (cause == ENOENT)
        advice = "; create its folder first";
    else if (cause == EACCES || cause == EROFS || cause == EISDIR)
        advice = "; name another file with -o";
    else if (cause == EBADF)
        advice = "; have the shell open it for writing, or name a file with -o";
    return et_fail(error, "cannot write %s: %s%s", output->name, strerror(cause ? cause : EIO),
                   advice);
}

static bool is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool is_input(const struct stat *file, const char *const *inputs, size_t count)
{
    for (size_t i = 0; i < count && S_ISREG(file->st_mode); i++) {
        struct stat input;
        int result = strcmp(inputs[i], "-") ? stat(inputs[i], &input) : fstat(STDIN_FILENO, &input);
        if (result == 0 && is_same_file(file, &input))
            return true;
    }
    return false;
}

static bool is_open_as(int descriptor, const struct stat *file)
{
    struct stat opened;
    return fstat(descriptor, &opened) == 0 && is_same_file(file, &opened);
}

static FILE *open_owned(int descriptor)
{
    FILE *stream = descriptor >= 0 ? fdopen(descriptor, "w") : NULL;
    if (!stream && descriptor >= 0)
        close(descriptor);
    return stream;
}

/* Writes where the shell's redirection stands. A descriptor that closes on exec is our own. */
static FILE *open_inherited(int descriptor)
{
    if (fcntl(descriptor, F_GETFD) != 0 || (fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY) {
        errno = EBADF;
        return NULL;
    }
    return descriptor == STDOUT_FILENO ? stdout : open_owned(fcntl(descriptor, F_DUPFD_CLOEXEC, 0));
}

static mode_t default_mode(void)
{
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

/* The mode comes last, as a change of owner clears some of it. Some file systems have neither. */
static void take_over(et_output *output, int descriptor, const struct stat *older)
{
    struct stat own;
    if (older && fstat(descriptor, &own) == 0 &&
        (own.st_uid != older->st_uid || own.st_gid != older->st_gid))
        output->is_copied = fchown(descriptor, older->st_uid, older->st_gid) != 0;
    if (!output->is_copied)
        (void)fchmod(descriptor, older ? older->st_mode & 07777 : default_mode());
}

/* `older` is the file that it will replace, or NULL. */
static FILE *open_temporary(et_output *output, const struct stat *older)
{
    output->target = et_path_follow(output->name);
    char *name = output->target ? et_path_beside(output->target, ".eifeltrace-XXXXXX") : NULL;
    if (!name)
        return NULL;
    sigset_t before = et_block_signals();
    int descriptor = mkstemp(name);
    if (descriptor >= 0) {
        output->temporary = name;
        output->next_pending = pending;
        pending = output;
    }
    et_restore_signals(before);
    if (descriptor < 0) {
        free(name);
        return NULL;
    }
    take_over(output, descriptor, older);
    return open_owned(descriptor);
}

/* To replace a file that is open as a descriptor would lose what it has gathered. */
static FILE *open_existing(et_output *output, const struct stat *file, int descriptor)
{
    const int inherited[] = {descriptor, STDOUT_FILENO, STDERR_FILENO};
    for (size_t i = 0; i < ET_COUNT(inherited); i++)
        if (is_open_as(inherited[i], file))
            return open_inherited(inherited[i]);
    if (descriptor >= 0) /* of another process */
        return fopen(output->name, "a");
    if (!S_ISREG(file->st_mode))
        return fopen(output->name, "w");
    return access(output->name, W_OK) == 0 ? open_temporary(output, file) : NULL;
}

static bool open_stream(et_output *output, bool is_named, const char *const *inputs,
                        size_t input_count, et_error *error)
{
    int descriptor = is_named ? et_path_descriptor(output->name) : STDOUT_FILENO;
    struct stat file;
    if ((is_named ? stat(output->name, &file) : fstat(STDOUT_FILENO, &file)) == 0) {
        if (is_input(&file, inputs, input_count))
            return et_fail(error, "cannot write %s: it is also an input; name another file with -o",
                           output->name);
        output->stream = open_existing(output, &file, descriptor);
    } else if (descriptor >= 0) {
        errno = errno == ENOENT ? EBADF : errno;
    } else if (errno == ENOENT) {
        output->stream = open_temporary(output, NULL);
    }
    return output->stream || fail_write(output, errno, error);
}

bool et_output_open(et_output *output, const char *path, const char *const *inputs,
                    size_t input_count, et_error *error)
{
    *output = (et_output){0};
    if (path && !*path)
        return et_fail(error, "the output's name is empty; name a file with -o");
    bool is_named = path && strcmp(path, "-") != 0;
    output->name = strdup(is_named ? path : "standard output");
    if (!output->name)
        return et_fail_memory(error);
    if (!open_stream(output, is_named, inputs, input_count, error)) {
        et_output_discard(output);
        return false;
    }
    output->is_terminal = isatty(fileno(output->stream));
    return true;
}

bool et_output_check(const et_output *output, et_error *error)
{
    return !ferror(output->stream) || fail_write(output, errno, error);
}

bool et_output_flush(const et_output *output, et_error *error)
{
    (void)fflush(output->stream);
    return et_output_check(output, error);
}

static bool close_stream(et_output *output)
{
    FILE *stream = output->stream;
    output->stream = NULL;
    return !stream || stream == stdout || fclose(stream) == 0;
}

static void forget_temporary(et_output *output)
{
    sigset_t before = et_block_signals();
    et_output **link = &pending;
    while (*link && *link != output)
        link = &(*link)->next_pending;
    if (*link)
        *link = output->next_pending;
    et_restore_signals(before);
    free(output->temporary);
    output->temporary = NULL;
}

static bool put_in_place(et_output *output)
{
    if (output->is_copied) {
        sigset_t before = et_block_signals();
        bool ok = et_overwrite(output->target, fileno(output->stream));
        et_restore_signals(before);
        return ok;
    }
    if (!close_stream(output) ||
        (output->temporary && rename(output->temporary, output->target) != 0))
        return false;
    forget_temporary(output);
    return true;
}

bool et_output_commit(et_output *output, et_error *error)
{
    bool ok = et_output_flush(output, error) &&
              (put_in_place(output) || fail_write(output, errno, error));
    et_output_discard(output);
    return ok;
}

void et_output_discard(et_output *output)
{
    (void)close_stream(output);
    if (output->temporary)
        unlink(output->temporary);
    forget_temporary(output);
    free(output->target);
    free(output->name);
    *output = (et_output){0};
}

void et_output_remove_pending(void)
{
    for (const et_output *output = pending; output; output = output->next_pending)
        unlink(output->temporary);
}
