#include "eifeltrace/base/shelf.h"

#include "support/suite.h"
#include <stdint.h>

enum {
    ITEMS = 5000
};

typedef struct {
    uint64_t value;
    char padding[92];
} item;

static void fill(et_long_list *lists, size_t count)
{
    et_error error;
    for (uint64_t i = 0; i < ITEMS * count; i++)
        ck_assert(et_long_list_add(&lists[i % count], &(item){.value = i}, &error));
}

static uint64_t value_at(et_long_list *list, size_t index)
{
    et_error error;
    item found;
    ck_assert(et_long_list_get(list, index, &found, &error));
    return found.value;
}

TEST(lists_keep_their_items_in_memory_in_the_file_and_in_its_holes)
{
    et_error error;
    et_shelf *shelf = et_shelf_new(50000, &error);
    et_long_list lists[] = {{shelf, .item_size = sizeof(item)}, {shelf, .item_size = sizeof(item)}};
    fill(lists, 2);
    et_long_list_free(&lists[0]);
    fill(lists, 1);
    for (size_t i = 0; i < ITEMS; i++) {
        ck_assert_uint_eq(value_at(&lists[0], i), i);
        ck_assert_uint_eq(value_at(&lists[1], i), 2 * i + 1);
    }
    for (size_t i = 0; i < ITEMS; i += 97) {
        ck_assert(et_long_list_set(&lists[1], i, &(item){.value = 7}, &error));
        ck_assert_uint_eq(value_at(&lists[1], i), 7);
        ck_assert_uint_eq(value_at(&lists[1], i + 1), 2 * i + 3);
    }
    et_long_list_free(&lists[0]);
    et_long_list_free(&lists[1]);
    et_shelf_free(shelf);
}
