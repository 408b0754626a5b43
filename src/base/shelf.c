#include "eifeltrace/base/shelf.h"

#include "eifeltrace/base/scratch.h"
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
    BLOCK_SIZE = 8192
};

struct et_shelf {
    pthread_mutex_t lock;
    size_t spare_blocks; /* that may yet stay in memory */
    FILE *file;
    off_t size;
    ET_ARRAY(off_t) holes; /* blocks of the file that were given back */
};

typedef struct et_shelf_block {
    char *memory; /* NULL if it is in the file */
    off_t offset;
} block;

et_shelf *et_shelf_new(size_t memory, et_error *error)
{
    et_shelf *shelf = calloc(1, sizeof *shelf);
    if (!shelf || pthread_mutex_init(&shelf->lock, NULL) != 0) {
        free(shelf);
        et_fail_memory(error);
        return NULL;
    }
    shelf->spare_blocks = memory / BLOCK_SIZE;
    return shelf;
}

void et_shelf_free(et_shelf *shelf)
{
    if (!shelf)
        return;
    if (shelf->file)
        (void)fclose(shelf->file);
    pthread_mutex_destroy(&shelf->lock);
    free(shelf->holes.items);
    free(shelf);
}

/* Leaves the block in memory, or else gives it a place in the file. */
static bool place_block(et_shelf *shelf, block *full, et_error *error)
{
    bool ok = true;
    pthread_mutex_lock(&shelf->lock);
    if (shelf->spare_blocks > 0) {
        shelf->spare_blocks--;
    } else if (shelf->holes.count > 0) {
        *full = (block){.offset = shelf->holes.items[--shelf->holes.count]};
    } else {
        if (!shelf->file)
            shelf->file = et_scratch_open(error);
        ok = shelf->file != NULL;
        *full = (block){.offset = shelf->size};
        shelf->size += BLOCK_SIZE;
    }
    pthread_mutex_unlock(&shelf->lock);
    return ok;
}

static size_t items_per_block(const et_long_list *list)
{
    return BLOCK_SIZE / list->item_size;
}

static bool shelve_tail(et_long_list *list, et_error *error)
{
    size_t size = list->tail.count * list->item_size;
    et_array_shrink(&list->tail.items, &list->tail.capacity, list->tail.count, list->item_size);
    block *full = ET_ARRAY_PUSH(&list->blocks);
    if (!full)
        return et_fail_memory(error);
    *full = (block){.memory = list->tail.items};
    list->tail.count = 0;
    if (!place_block(list->shelf, full, error))
        return false;
    if (!full->memory)
        return et_scratch_write(list->shelf->file, list->tail.items, size, full->offset, error);
    list->tail.items = NULL;
    list->tail.capacity = 0;
    return true;
}

bool et_long_list_add(et_long_list *list, const void *item, et_error *error)
{
    if (list->tail.count == items_per_block(list) && !shelve_tail(list, error))
        return false;
    if (list->tail.count == list->tail.capacity &&
        !et_array_grow(&list->tail.items, &list->tail.capacity, list->item_size))
        return et_fail_memory(error);
    memcpy(list->tail.items + list->tail.count++ * list->item_size, item, list->item_size);
    list->count++;
    return true;
}

/* The item's block, and in `at` its place there. */
static block locate(const et_long_list *list, size_t index, size_t *at)
{
    size_t number = index / items_per_block(list);
    *at = index % items_per_block(list) * list->item_size;
    return number < list->blocks.count ? list->blocks.items[number]
                                       : (block){.memory = list->tail.items};
}

bool et_long_list_set(et_long_list *list, size_t index, const void *item, et_error *error)
{
    size_t at;
    block holder = locate(list, index, &at);
    list->cached = 0;
    if (!holder.memory)
        return et_scratch_write(list->shelf->file, item, list->item_size, holder.offset + (off_t)at,
                                error);
    memcpy(holder.memory + at, item, list->item_size);
    return true;
}

static bool fill_cache(et_long_list *list, size_t number, et_error *error)
{
    if (list->cached == number + 1)
        return true;
    list->cached = 0;
    if (!list->cache)
        list->cache = malloc(BLOCK_SIZE);
    if (!list->cache)
        return et_fail_memory(error);
    if (!et_scratch_read(list->shelf->file, list->cache, items_per_block(list) * list->item_size,
                         list->blocks.items[number].offset, error))
        return false;
    list->cached = number + 1;
    return true;
}

bool et_long_list_get(et_long_list *list, size_t index, void *item, et_error *error)
{
    size_t at;
    const char *memory = locate(list, index, &at).memory;
    bool ok = memory || fill_cache(list, index / items_per_block(list), error);
    if (!memory)
        memory = ok ? list->cache : locate(list, list->count - 1, &at).memory;
    if (memory)
        memcpy(item, memory + at, list->item_size);
    return ok;
}

static void give_back(et_shelf *shelf, block unused)
{
    free(unused.memory);
    pthread_mutex_lock(&shelf->lock);
    shelf->spare_blocks += unused.memory != NULL;
    /* Without the memory to note a hole, the file only grows a little more. */
    off_t *hole = unused.memory ? NULL : ET_ARRAY_PUSH(&shelf->holes);
    if (hole)
        *hole = unused.offset;
    pthread_mutex_unlock(&shelf->lock);
}

void et_long_list_free(et_long_list *list)
{
    for (size_t i = 0; i < list->blocks.count; i++)
        give_back(list->shelf, list->blocks.items[i]);
    free(list->blocks.items);
    free(list->tail.items);
    free(list->cache);
    *list = (et_long_list){.shelf = list->shelf, .item_size = list->item_size};
}
