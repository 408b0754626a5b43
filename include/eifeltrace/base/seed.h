/* A number that the author of a capture cannot foresee, for hash tables. */
#ifndef EIFELTRACE_BASE_SEED_H
#define EIFELTRACE_BASE_SEED_H

#include <stdint.h>

uint64_t et_fresh_seed(void);

#endif
