/*
 * Lists that may outgrow memory. They share a shelf, which keeps their full blocks in memory up to
 * a bound, and past it in a scratch file. Each list may be on a thread of its own.
 */
#ifndef EIFELTRACE_BASE_SHELF_H
#define EIFELTRACE_BASE_SHELF_H

#include "eifeltrace/base/array.h"
#include "eifeltrace/base/error.h"

typedef struct et_shelf et_shelf;

/* NULL when memory has run out. The file is made only once `memory` bytes are in use. */
et_shelf *et_shelf_new(size_t memory, et_error *error);

/* Free its lists first. Takes NULL too. */
void et_shelf_free(et_shelf *shelf);

/* Set `shelf` and `item_size`, of at most 8 kB, and leave the rest zero. */
typedef struct {
    et_shelf *shelf;
    size_t item_size;
    size_t count;
    ET_ARRAY(struct et_shelf_block) blocks;
    ET_ARRAY(char) tail; /* the items after the blocks; it counts items, not bytes */
    char *cache;         /* of the last block read from the file */
    size_t cached;       /* 1 + its index */
} et_long_list;

/* Each copies one item, and fails for lack of memory or if the scratch file does. */
bool et_long_list_add(et_long_list *list, const void *item, et_error *error);
bool et_long_list_set(et_long_list *list, size_t index, const void *item, et_error *error);

/* Quickest in order. A failure yields the last item instead, so that the caller may check later. */
bool et_long_list_get(et_long_list *list, size_t index, void *item, et_error *error);

void et_long_list_free(et_long_list *list);

#endif
