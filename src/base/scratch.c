#include "eifeltrace/base/scratch.h"

#include "signal_mask.h"
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *folder(void)
{
    const char *chosen = getenv("TMPDIR");
    return chosen && *chosen ? chosen : "/tmp";
}

bool et_scratch_fail(et_error *error)
{
    return et_fail(error,
                   "cannot keep a temporary file in %s: %s; set TMPDIR to a folder with room",
                   folder(), strerror(errno));
}

FILE *et_scratch_open(et_error *error)
{
    char *name;
    if (asprintf(&name, "%s/eifeltrace-XXXXXX", folder()) < 0) {
        et_fail_memory(error);
        return NULL;
    }
    sigset_t before = et_block_signals();
    int descriptor = mkstemp(name);
    bool ok = descriptor >= 0 && unlink(name) == 0 && fcntl(descriptor, F_SETFD, FD_CLOEXEC) == 0;
    et_restore_signals(before);
    FILE *stream = ok ? fdopen(descriptor, "w+") : NULL;
    if (!stream)
        et_scratch_fail(error);
    if (!stream && descriptor >= 0)
        close(descriptor);
    free(name);
    return stream;
}

/* From `source` to the file, or without one from the file to `target`. */
static bool transfer(FILE *file, const char *source, char *target, size_t size, off_t offset,
                     et_error *error)
{
    for (size_t done = 0; done < size;) {
        errno = EIO; /* stays if the file ends early */
        ssize_t more = source
                           ? pwrite(fileno(file), source + done, size - done, offset + (off_t)done)
                           : pread(fileno(file), target + done, size - done, offset + (off_t)done);
        if (more <= 0 && errno != EINTR)
            return et_scratch_fail(error);
        done += more > 0 ? (size_t)more : 0;
    }
    return true;
}

bool et_scratch_write(FILE *file, const void *bytes, size_t size, off_t offset, et_error *error)
{
    return transfer(file, bytes, NULL, size, offset, error);
}

bool et_scratch_read(FILE *file, void *bytes, size_t size, off_t offset, et_error *error)
{
    return transfer(file, NULL, bytes, size, offset, error);
}
