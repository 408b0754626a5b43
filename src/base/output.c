#include "eifeltrace/base/output.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_LINKS = 40
};

/* A signal handler walks this list, so it changes only while signals are blocked. */
static et_output *pending;

static sigset_t block_signals(void)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    return before;
}

static bool fail_write(const et_output *output, int cause, et_error *error)
{
    const char *advice = "";
    if (cause == ENOSPC || cause == EDQUOT || cause == EFBIG)
        advice = "; make room, or write elsewhere with -o";
    else if (cause == ENOENT)
        advice = "; create its folder first";
    else if (cause == EACCES || cause == EROFS || cause == EISDIR)
        advice = "; name another file with -o";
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

/* /dev/stdout is such a name: to replace the file would cut it off from the shell's redirection. */
static bool is_standard_output(const struct stat *file)
{
    struct stat standard;
    return fstat(STDOUT_FILENO, &standard) == 0 && is_same_file(file, &standard);
}

static char *path_beside(const char *path, const char *name)
{
    const char *slash = strrchr(path, '/');
    int folder = slash && name[0] != '/' ? (int)(slash - path) + 1 : 0;
    char *joined;
    return asprintf(&joined, "%.*s%s", folder, path, name) < 0 ? NULL : joined;
}

/* Unlike realpath(), this also follows a link whose target does not exist yet. */
static char *follow_links(const char *start)
{
    char *path = strdup(start);
    for (int i = 0; path && i < MAX_LINKS; i++) {
        char link[PATH_MAX];
        ssize_t length = readlink(path, link, sizeof link - 1);
        if (length < 0)
            break;
        link[length] = '\0';
        char *next = path_beside(path, link);
        free(path);
        path = next;
    }
    return path;
}

static mode_t default_mode(void)
{
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

static FILE *open_temporary(et_output *output, mode_t mode)
{
    output->target = follow_links(output->name);
    char *name = output->target ? path_beside(output->target, ".eifeltrace-XXXXXX") : NULL;
    if (!name)
        return NULL;
    sigset_t before = block_signals();
    int descriptor = mkstemp(name);
    if (descriptor >= 0) {
        output->temporary = name;
        output->next_pending = pending;
        pending = output;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (descriptor < 0) {
        free(name);
        return NULL;
    }
    (void)fchmod(descriptor, mode); /* some file systems have no modes */
    FILE *stream = fdopen(descriptor, "w");
    if (!stream)
        close(descriptor);
    return stream;
}

static FILE *open_existing(et_output *output, const struct stat *file)
{
    if (is_standard_output(file))
        return stdout;
    if (!S_ISREG(file->st_mode))
        return fopen(output->name, "w");
    return access(output->name, W_OK) == 0 ? open_temporary(output, file->st_mode & 0777) : NULL;
}

static bool open_stream(et_output *output, bool is_named, const char *const *inputs,
                        size_t input_count, et_error *error)
{
    struct stat file;
    if ((is_named ? stat(output->name, &file) : fstat(STDOUT_FILENO, &file)) == 0) {
        if (is_input(&file, inputs, input_count))
            return et_fail(error, "cannot write %s: it is also an input; name another file with -o",
                           output->name);
        output->stream = open_existing(output, &file);
    } else if (errno == ENOENT) {
        output->stream = open_temporary(output, default_mode());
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
    sigset_t before = block_signals();
    et_output **link = &pending;
    while (*link && *link != output)
        link = &(*link)->next_pending;
    if (*link)
        *link = output->next_pending;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    free(output->temporary);
    output->temporary = NULL;
}

bool et_output_commit(et_output *output, et_error *error)
{
    bool ok = et_output_flush(output, error);
    if (ok && (!close_stream(output) ||
               (output->temporary && rename(output->temporary, output->target) != 0)))
        ok = fail_write(output, errno, error);
    if (ok)
        forget_temporary(output);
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
