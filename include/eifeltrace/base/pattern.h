/* A shell pattern that stands for a list of files. */
#ifndef EIFELTRACE_BASE_PATTERN_H
#define EIFELTRACE_BASE_PATTERN_H

#include <stdbool.h>
#include <stddef.h>

/* HEAD*TAIL, where both are plain text. */
typedef struct {
    char head[1024];
    const char *tail; /* the end of the first name */
} et_pattern;

/* False unless the pattern matches each of the names, and no other file that exists. */
bool et_pattern_find(et_pattern *pattern, const char *const *names, size_t count);

#endif
