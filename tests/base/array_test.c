#include "eifeltrace/base/array.h"
#include "support/suite.h"

#include <stdint.h>
#include <stdlib.h>

TEST(keeps_items_as_it_grows)
{
    ET_ARRAY(int) numbers = {0};
    for (int i = 0; i < 1000; i++) {
        int *slot = ET_ARRAY_PUSH(&numbers);
        ck_assert_ptr_nonnull(slot);
        *slot = i;
    }
    ck_assert_uint_eq(numbers.count, 1000);
    ck_assert_int_eq(numbers.items[0], 0);
    ck_assert_int_eq(numbers.items[999], 999);
    free(numbers.items);
}

TEST(refuses_a_size_that_overflows)
{
    int *items = NULL;
    size_t capacity = SIZE_MAX / sizeof *items;
    ck_assert(!et_array_grow(&items, &capacity, sizeof *items));
    ck_assert_uint_eq(capacity, SIZE_MAX / sizeof *items);
}
