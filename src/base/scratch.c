#include "eifeltrace/base/scratch.h"

#include <errno.h>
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
                   "cannot keep the piped input in %s: %s; set TMPDIR, or name a file instead",
                   folder(), strerror(errno));
}

FILE *et_scratch_open(et_error *error)
{
    char *name;
    if (asprintf(&name, "%s/eifeltrace-XXXXXX", folder()) < 0) {
        et_fail_memory(error);
        return NULL;
    }
    int descriptor = mkstemp(name);
    FILE *stream = descriptor >= 0 && unlink(name) == 0 ? fdopen(descriptor, "w+") : NULL;
    if (!stream)
        et_scratch_fail(error);
    if (!stream && descriptor >= 0)
        close(descriptor);
    free(name);
    return stream;
}
