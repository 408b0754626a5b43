/* A sparse array of bytes that starts in memory, and overflows into a temporary file. */
#ifndef EIFELTRACE_PAIR_STORE_H
#define EIFELTRACE_PAIR_STORE_H

#include "eifeltrace/base/error.h"

#include <stdint.h>
#include <stdio.h>

enum {
    ET_STORE_SLOTS = 1024
};

/* Zero is empty. Not for several threads at once, even to read. */
typedef struct {
    struct et_store_page *slots[ET_STORE_SLOTS]; /* each page has one that it may be cached in */
    FILE *file;
} et_store;

bool et_store_write(et_store *store, uint64_t offset, const void *bytes, size_t size,
                    et_error *error);

/* What was never written reads as zero. */
bool et_store_read(et_store *store, uint64_t offset, void *bytes, size_t size, et_error *error);

void et_store_free(et_store *store);

#endif
