#include "eifeltrace/base/range_map.h"

#include <stdlib.h>
#include <string.h>

enum {
    BLOCK_ITEMS = 256
};

void et_range_map_init(et_range_map *map, size_t item_size)
{
    *map = (et_range_map){.block_count = 1, .item_size = (uint16_t)item_size};
}

static et_range_block *block_at(et_range_map *map, size_t number)
{
    return map->blocks ? &map->blocks[number] : &map->only;
}

static et_range *item_at(const et_range_map *map, const et_range_block *block, size_t index)
{
    return (et_range *)(void *)(block->items + index * map->item_size);
}

static et_seq block_end(const et_range_map *map, const et_range_block *block)
{
    return item_at(map, block, block->end - 1U)->end;
}

void et_range_map_free(et_range_map *map)
{
    free(map->only.items);
    for (size_t number = 0; map->blocks && number < map->block_count; number++)
        free(map->blocks[number].items);
    free(map->blocks);
    et_range_map_init(map, map->item_size);
}

/* The first item of a block that ends after `seq`, or the block's end. */
static size_t search_block(const et_range_map *map, const et_range_block *block, et_seq seq)
{
    size_t low = block->first;
    size_t high = block->end;
    if (low == high || item_at(map, block, low)->end > seq)
        return low;
    /* Segments are mostly of one size, so a guess saves the cache misses of halving. */
    const et_range *first = item_at(map, block, low++);
    const int64_t guess = (seq - first->end) / et_max(1, first->end - first->start);
    size_t middle = low + (size_t)et_min(guess, (int64_t)(high - low) - 1);
    while (low < high) {
        const et_range *item = item_at(map, block, middle);
        if (item->end <= seq)
            low = middle + 1;
        else if (item->start <= seq)
            return middle;
        else
            high = middle;
        middle = (low + high) / 2;
    }
    return low;
}

/* Points the hint at the first item that ends after `seq`, or past the last item. */
static void search(et_range_map *map, et_seq seq)
{
    size_t low = 0;
    size_t high = map->block_count - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (block_end(map, block_at(map, middle)) > seq)
            high = middle;
        else
            low = middle + 1;
    }
    map->hint_block = (uint32_t)low;
    map->hint_index = (uint16_t)search_block(map, block_at(map, low), seq);
}

void *et_range_map_seek(et_range_map *map, et_seq seq)
{
    const et_range_block *block = block_at(map, map->hint_block);
    size_t index = map->hint_index;
    if (index >= block->first && index < block->end) {
        et_range *item = item_at(map, block, index);
        if (item->start <= seq && seq < item->end)
            return item;
        if (item->end == seq && index + 1 < block->end)
            return item_at(map, block, ++map->hint_index);
    }
    search(map, seq);
    block = block_at(map, map->hint_block);
    return map->hint_index < block->end ? item_at(map, block, map->hint_index) : NULL;
}

void *et_range_map_find(et_range_map *map, et_range range)
{
    if (et_range_is_empty(range))
        return NULL;
    et_range *item = et_range_map_seek(map, range.start);
    return item && item->start < range.end ? item : NULL;
}

void *et_range_map_next(et_range_map *map, const void *item, et_range range)
{
    return et_range_map_find(map, (et_range){((const et_range *)item)->end, range.end});
}

void *et_range_map_first(et_range_map *map)
{
    const et_range_block *block = block_at(map, 0);
    return map->count ? item_at(map, block, block->first) : NULL;
}

static void compact(const et_range_map *map, et_range_block *block)
{
    block->end = (uint16_t)(block->end - block->first);
    memmove(block->items, item_at(map, block, block->first), (size_t)block->end * map->item_size);
    block->first = 0;
}

static bool resize(const et_range_map *map, et_range_block *block, size_t capacity)
{
    char *items = realloc(block->items, capacity * map->item_size);
    if (!items)
        return false;
    block->items = items;
    block->capacity = (uint16_t)capacity;
    return true;
}

/* Moves the items of a full block from `index` on into a new block behind it. */
static bool divide(et_range_map *map, size_t number, size_t index)
{
    et_range_block upper = {0};
    if (!resize(map, &upper, BLOCK_ITEMS))
        return false;
    et_range_block *blocks = realloc(map->blocks, (map->block_count + 1U) * sizeof *blocks);
    if (!blocks) {
        free(upper.items);
        return false;
    }
    if (!map->blocks)
        blocks[0] = map->only;
    map->only = (et_range_block){0};
    map->blocks = blocks;
    upper.end = (uint16_t)(blocks[number].end - index);
    memcpy(upper.items, item_at(map, &blocks[number], index), (size_t)upper.end * map->item_size);
    blocks[number].end = (uint16_t)index;
    memmove(&blocks[number + 1], &blocks[number], (map->block_count++ - number) * sizeof *blocks);
    blocks[number + 1] = upper;
    return true;
}

/* Makes room in the block numbered `*number`, and follows the place `*index` to where it moves. */
static bool make_room(et_range_map *map, size_t *number, size_t *index)
{
    et_range_block *block = block_at(map, *number);
    if (block->end < block->capacity)
        return true;
    if (block->first > block->capacity / 4) {
        *index -= block->first;
        compact(map, block);
        return true;
    }
    if (block->capacity < BLOCK_ITEMS)
        return resize(map, block,
                      (size_t)et_min(block->capacity + et_min(3 * block->capacity + 1,
                                                              et_max(12, block->capacity / 2)),
                                     BLOCK_ITEMS));
    size_t cut = *index == block->end ? block->end : BLOCK_ITEMS / 2;
    if (!divide(map, *number, cut))
        return false;
    if (*index >= cut) {
        ++*number;
        *index -= cut;
    }
    return true;
}

static et_range *open_slot(et_range_map *map, size_t number, size_t index)
{
    if (!make_room(map, &number, &index))
        return NULL;
    et_range_block *block = block_at(map, number);
    et_range *slot = item_at(map, block, index);
    if (index < block->end)
        memmove(item_at(map, block, index + 1), slot, (block->end - index) * map->item_size);
    block->end++;
    map->count++;
    return slot;
}

void *et_range_map_insert(et_range_map *map, et_range range)
{
    size_t number = map->block_count - 1;
    size_t index = block_at(map, number)->end;
    if (map->count && block_end(map, block_at(map, number)) > range.start) {
        search(map, range.start);
        number = map->hint_block;
        index = map->hint_index;
    }
    et_range *item = open_slot(map, number, index);
    if (item)
        *item = range;
    return item;
}

static bool split_at(et_range_map *map, et_seq seq)
{
    const et_range *whole = et_range_map_seek(map, seq);
    if (!whole || whole->start >= seq)
        return true;
    et_range *lower = open_slot(map, map->hint_block, map->hint_index);
    if (!lower)
        return false;
    et_range *upper = (et_range *)(void *)((char *)lower + map->item_size);
    memcpy(lower, upper, map->item_size);
    lower->end = upper->start = seq;
    return true;
}

bool et_range_map_split(et_range_map *map, et_range range)
{
    return split_at(map, range.end) && split_at(map, range.start);
}

void et_range_map_drop_first(et_range_map *map)
{
    et_range_block *block = block_at(map, 0);
    map->count--;
    if (++block->first < block->end || !map->blocks)
        return;
    free(block->items);
    memmove(block, block + 1, --map->block_count * sizeof *block);
    map->hint_block -= map->hint_block > 0;
    if (map->block_count == 1) {
        map->only = *block;
        free(map->blocks);
        map->blocks = NULL;
    }
}

void et_range_map_shrink(et_range_map *map)
{
    if (map->blocks || map->count == map->only.capacity)
        return;
    if (map->count == 0) {
        et_range_map_free(map);
        return;
    }
    compact(map, &map->only);
    (void)resize(map, &map->only, map->count); /* the larger block serves as well */
}
