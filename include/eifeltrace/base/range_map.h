/*
 * Items in order of their disjoint sequence ranges. They lie in blocks, so that an edit in the
 * middle of a million items moves only a few. Every edit invalidates pointers to items.
 */
#ifndef EIFELTRACE_BASE_RANGE_MAP_H
#define EIFELTRACE_BASE_RANGE_MAP_H

#include "eifeltrace/base/prefetch.h"
#include "eifeltrace/base/range.h"

typedef struct {
    char *items;
    uint16_t first; /* items[first..end) are in use; never empty, except in an empty map */
    uint16_t end;
    uint16_t capacity;
} et_range_block;

typedef struct {
    et_range_block only;    /* the block of a small map */
    et_range_block *blocks; /* of a large one; NULL while it is small */
    uint32_t block_count;
    uint32_t count;
    uint32_t hint_block; /* where the last search ended: walks in order take constant time */
    uint16_t hint_index;
    uint16_t item_size;
} et_range_map;

/* An item is a struct whose first member is its et_range. */
void et_range_map_init(et_range_map *map, size_t item_size);

/* Leaves the map empty and usable. */
void et_range_map_free(et_range_map *map);

/* The first item that ends after `seq`, or NULL. */
void *et_range_map_seek(et_range_map *map, et_seq seq);

/* The first item that overlaps `range`, or NULL. */
void *et_range_map_find(et_range_map *map, et_range range);

/* The item after `item` if it overlaps `range`, or NULL. */
void *et_range_map_next(et_range_map *map, const void *item, et_range range);

/* NULL if the map is empty. */
void *et_range_map_first(et_range_map *map);

/* Adds an item where none is. Only its range is set. NULL when memory has run out. */
void *et_range_map_insert(et_range_map *map, et_range range);

/* Cuts in two any item that reaches across an end of `range`. Fails only for memory. */
bool et_range_map_split(et_range_map *map, et_range range);

void et_range_map_drop_first(et_range_map *map);

/* Gives back the room that a small map does not use. */
void et_range_map_shrink(et_range_map *map);

/* Asks the processor for the items at both ends, and where the last search ended. */
static inline void et_range_map_prefetch(const et_range_map *map)
{
    const char *items = map->only.items;
    const size_t size = map->item_size;
    if (!items)
        return;
    et_prefetch(items + map->only.first * size, (size_t)3 * ET_CACHE_LINE);
    et_prefetch(items + map->hint_index * size, (size_t)2 * ET_CACHE_LINE);
    et_prefetch(items + (size_t)et_max(map->only.end - 1, 0) * size, (size_t)2 * ET_CACHE_LINE);
}

#endif
