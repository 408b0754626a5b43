#include "eifeltrace/timing/histogram.h"
#include "support/suite.h"

/* The values from -count/4 up, in microseconds and out of order. `count` is no multiple of 7,919.
 */
static et_histogram scattered(int64_t count)
{
    et_histogram histogram = {0};
    bool ok = true;
    for (int64_t i = 0; i < count; i++)
        ok = ok && et_histogram_add(&histogram, (i * 7919 % count - count / 4) * ET_MICROSECOND);
    ck_assert(ok);
    return histogram;
}

TEST(a_few_values_give_the_exact_median)
{
    et_histogram histogram = scattered(ET_HISTOGRAM_ROOM);
    ck_assert_int_eq(et_histogram_spread(&histogram).median, 2047500);
    et_histogram_free(&histogram);
}

TEST(many_values_take_no_more_room_and_keep_the_median_close)
{
    et_histogram histogram = scattered(200000);
    et_spread spread = et_histogram_spread(&histogram);
    ck_assert_uint_lt(histogram.bins.capacity, 2UL * ET_HISTOGRAM_ROOM);
    ck_assert_uint_eq(spread.count, 200000);
    ck_assert_int_eq(spread.min, -50000 * ET_MICROSECOND);
    ck_assert_int_eq(spread.max, 149999 * ET_MICROSECOND);
    ck_assert_double_eq_tol(et_time_seconds(spread.median), 0.05, 0.0005);
    et_histogram_free(&histogram);
}
