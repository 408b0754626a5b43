#include "eifeltrace/base/array.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static bool resize(void *items, size_t *capacity, size_t count, size_t item_size)
{
    void *block;
    memcpy(&block, items, sizeof block);
    block = realloc(block, count * item_size);
    if (!block)
        return false;
    memcpy(items, &block, sizeof block);
    *capacity = count;
    return true;
}

bool et_array_grow(void *items, size_t *capacity, size_t item_size)
{
    /* By a quarter and a few cache lines: every open flow holds arrays, and their slack adds up. */
    size_t grown = *capacity + *capacity / 4 + (*capacity ? 256 : 64) / item_size + 1;
    return grown > *capacity && grown <= SIZE_MAX / item_size &&
           resize(items, capacity, grown, item_size);
}

bool et_array_reserve(void *items, size_t *capacity, size_t count, size_t item_size)
{
    const size_t grown = *capacity + *capacity / 4;
    if (grown > count)
        count = grown;
    return count <= SIZE_MAX / item_size && resize(items, capacity, count, item_size);
}

void et_array_shrink(void *items, size_t *capacity, size_t count, size_t item_size)
{
    if (count > 0 && count < *capacity)
        (void)resize(items, capacity, count, item_size); /* the larger block serves as well */
}

void *et_array_zeroed(size_t count, size_t item_size)
{
    return count < SIZE_MAX ? calloc(count + 1, item_size) : NULL;
}
