/* What a file holds, whether it is plain or compressed in any of the ways that a capture can be. */
#ifndef EIFELTRACE_CAPTURE_CONTENTS_H
#define EIFELTRACE_CAPTURE_CONTENTS_H

#include "eifeltrace/base/error.h"
#include "eifeltrace/capture/bytes.h"
#include <stdio.h>

/* Returning false stops the reading with that error. */
typedef bool et_contents_taker(void *context, et_bytes bytes, et_error *error);

/* Hands over the rest of the stream, part by part. Fails if it is cut off or damaged. */
bool et_contents_read(FILE *stream, const char *name, et_contents_taker *take, void *context,
                      et_error *error);

#endif
