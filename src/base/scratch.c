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
                   "cannot keep a copy of the input in %s: %s; set TMPDIR, or name a plain file",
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
