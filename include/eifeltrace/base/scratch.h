/* A file without a name, in $TMPDIR, for what must not stay in memory. It vanishes when closed. */
#ifndef EIFELTRACE_BASE_SCRATCH_H
#define EIFELTRACE_BASE_SCRATCH_H

#include "eifeltrace/base/error.h"
#include <stdio.h>
#include <sys/types.h>

/* For reading and writing. NULL on failure. */
FILE *et_scratch_open(et_error *error);

/* At a place in the file, past its stream's buffer. Threads may use them side by side. */
bool et_scratch_write(FILE *file, const void *bytes, size_t size, off_t offset, et_error *error);
bool et_scratch_read(FILE *file, void *bytes, size_t size, off_t offset, et_error *error);

/* Words the failure that errno holds. Returns false. */
bool et_scratch_fail(et_error *error);

#endif
