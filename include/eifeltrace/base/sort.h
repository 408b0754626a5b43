/* Sorting and searching an ET_ARRAY. */
#ifndef EIFELTRACE_BASE_SORT_H
#define EIFELTRACE_BASE_SORT_H

#include <stdlib.h>

/* -1, 0 or 1, for any two values of one type. */
#define ET_COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* As qsort(), but the array may be empty and null. */
#define ET_SORT(array, compare)                                                                    \
    ((array)->count > 1 ? qsort((array)->items, (array)->count, sizeof *(array)->items, compare)   \
                        : (void)0)

/* How many items of a sorted ET_ARRAY `compare(item, key)` puts before the key. */
#define ET_RANK(array, key, compare)                                                               \
    et_rank((array)->items, (array)->count, sizeof *(array)->items, key, compare)

static inline size_t et_rank(const void *items, size_t count, size_t size, const void *key,
                             int (*compare)(const void *, const void *))
{
    size_t low = 0;
    while (low < count) {
        size_t middle = low + (count - low) / 2;
        if (compare((const char *)items + middle * size, key) < 0)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

#endif
