#include "eifeltrace/base/array.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

bool et_array_grow(void *items, size_t *capacity, size_t item_size)
{
    /* By a quarter: every open flow holds arrays, and their slack adds up. */
    size_t grown = *capacity + *capacity / 4 + (*capacity ? 256 : 64) / item_size + 1;
    if (grown < *capacity || grown > SIZE_MAX / item_size)
        return false;
    void *block;
    memcpy(&block, items, sizeof block);
    block = realloc(block, grown * item_size);
    if (!block)
        return false;
    memcpy(items, &block, sizeof block);
    *capacity = grown;
    return true;
}
