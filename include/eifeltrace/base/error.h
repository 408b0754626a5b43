/* A failure, as one line for people. Library code fills one in and returns; it never prints. */
#ifndef EIFELTRACE_BASE_ERROR_H
#define EIFELTRACE_BASE_ERROR_H

#include <stdbool.h>

typedef struct {
    /* May hold file names as they are: escape it before it reaches a terminal. */
    char message[1024];
} et_error;

/* Sets the message, cut to fit. Returns false, so that a caller can `return et_fail(...)`. */
bool et_fail(et_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

bool et_fail_memory(et_error *error);

#endif
