#include "eifeltrace/base/range.h"
#include "support/suite.h"

TEST(adjacent_ranges_do_not_overlap)
{
    ck_assert(!et_range_overlaps((et_range){0, 10}, (et_range){10, 20}));
    ck_assert(et_range_overlaps((et_range){0, 11}, (et_range){10, 20}));
    ck_assert_int_eq(et_range_length(et_range_intersect((et_range){0, 5}, (et_range){10, 20})), 0);
}

TEST(a_range_covers_itself)
{
    ck_assert(et_range_covers((et_range){1, 5}, (et_range){1, 5}));
    ck_assert(!et_range_covers((et_range){1, 5}, (et_range){1, 6}));
}

TEST(serial_numbers_compare_across_the_wrap)
{
    ck_assert(et_serial_before(0xfffffff0, 5));
    ck_assert(!et_serial_before(5, 0xfffffff0));
    ck_assert(!et_serial_before(5, 5));
}

TEST(sequence_numbers_unwrap_past_four_gigabytes)
{
    ck_assert_int_eq(et_seq_unwrap(4, 0xfffffffe, 0), 6);
    ck_assert_int_eq(et_seq_unwrap(110, 100, 0xffffffff), INT64_C(0x10000000a));
    ck_assert_int_eq(et_seq_unwrap(90, 100, 1), -10);
}
