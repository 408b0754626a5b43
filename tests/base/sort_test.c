#include "eifeltrace/base/array.h"
#include "eifeltrace/base/sort.h"
#include "support/suite.h"

typedef ET_ARRAY(int64_t) numbers;

static int compare_numbers(const void *a, const void *b)
{
    return ET_COMPARE(*(const int64_t *)a, *(const int64_t *)b);
}

TEST(values_whose_difference_overflows_are_sorted)
{
    int64_t items[] = {INT64_MAX, 0, INT64_MIN};
    const numbers list = {items, ET_COUNT(items), ET_COUNT(items)};
    ET_SORT(&list, compare_numbers);
    ck_assert(items[0] == INT64_MIN && items[1] == 0 && items[2] == INT64_MAX);
}

TEST(a_rank_counts_the_smaller_items)
{
    int64_t items[] = {10, 20, 20, 30};
    const numbers list = {items, ET_COUNT(items), ET_COUNT(items)};
    ck_assert_uint_eq(ET_RANK(&list, &(int64_t){10}, compare_numbers), 0);
    ck_assert_uint_eq(ET_RANK(&list, &(int64_t){20}, compare_numbers), 1);
    ck_assert_uint_eq(ET_RANK(&list, &(int64_t){21}, compare_numbers), 3);
    ck_assert_uint_eq(ET_RANK(&list, &(int64_t){31}, compare_numbers), 4);
    ck_assert_uint_eq(ET_RANK(&(numbers){0}, &(int64_t){10}, compare_numbers), 0);
}
