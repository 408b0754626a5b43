/* A file without a name, in $TMPDIR, for keeping what a pipe delivers. It vanishes when closed. */
#ifndef EIFELTRACE_BASE_SCRATCH_H
#define EIFELTRACE_BASE_SCRATCH_H

#include "eifeltrace/base/error.h"
#include <stdio.h>

/* For reading and writing. NULL on failure. */
FILE *et_scratch_open(et_error *error);

/* Words the failure that errno holds. Returns false. */
bool et_scratch_fail(et_error *error);

#endif
