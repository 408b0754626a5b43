/* Growth for arrays that their owner holds as a pointer, a count and a capacity. */
#ifndef EIFELTRACE_BASE_ARRAY_H
#define EIFELTRACE_BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

#define ET_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Zero is the empty array; release it with free(array.items). */
#define ET_ARRAY(type)                                                                             \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

/* Adds one uninitialized item and yields its address, or NULL when memory has run out. */
#define ET_ARRAY_PUSH(array)                                                                       \
    ((array)->count < (array)->capacity ||                                                         \
             et_array_grow(&(array)->items, &(array)->capacity, sizeof *(array)->items)            \
         ? &(array)->items[(array)->count++]                                                       \
         : NULL)

/* Makes room for `total` items in all. False when memory has run out. */
#define ET_ARRAY_RESERVE(array, total)                                                             \
    ((total) <= (array)->capacity ||                                                               \
     et_array_reserve(&(array)->items, &(array)->capacity, total, sizeof *(array)->items))

/* Adds copies of `number` items. False when memory has run out. */
#define ET_ARRAY_APPEND(array, more, number)                                                       \
    ((number) == 0 ||                                                                              \
     (ET_ARRAY_RESERVE(array, (array)->count + (number)) &&                                        \
      (memcpy((array)->items + (array)->count, more, (number) * sizeof *(array)->items),           \
       (array)->count += (number))))

/* `items` is the address of the array's pointer. On failure the array is unchanged. */
bool et_array_grow(void *items, size_t *capacity, size_t item_size);

bool et_array_reserve(void *items, size_t *capacity, size_t count, size_t item_size);

/* Gives back the room that is not in use. */
void et_array_shrink(void *items, size_t *capacity, size_t count, size_t item_size);

/* As calloc(), but NULL only when memory has run out, and with room for one item more. */
void *et_array_zeroed(size_t count, size_t item_size);

#endif
