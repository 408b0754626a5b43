/* Gives a file new contents in place, where a rename would change its owner. */
#ifndef EIFELTRACE_BASE_OVERWRITE_H
#define EIFELTRACE_BASE_OVERWRITE_H

#include <stdbool.h>

/* Copies from the descriptor `source`. On failure errno is set. */
bool et_overwrite(const char *path, int source);

#endif
