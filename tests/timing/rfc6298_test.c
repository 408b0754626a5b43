#include "../../src/timing/rfc6298.h"
#include "sketch.h"
#include "support/suite.h"

static et_rfc6298 timer_with(double min_rto, double granularity)
{
    et_rfc6298 timer;
    et_rfc6298_init(&timer,
                    &(et_timer_options){.min_rto = MS(min_rto), .granularity = MS(granularity)});
    return timer;
}

TEST(the_variance_is_updated_before_the_mean)
{
    et_rfc6298 timer = timer_with(0, 1);
    ck_assert_int_eq(timer.rto, MS(1000));
    et_rfc6298_sample(&timer, MS(100));
    ck_assert_int_eq(timer.rto, MS(100 + 4 * 50));
    et_rfc6298_sample(&timer, MS(180));
    ck_assert_int_eq(timer.rttvar, MS(37.5 + 20));
    ck_assert_int_eq(timer.srtt, MS(110));
    ck_assert_int_eq(timer.rto, MS(340));
}

TEST(the_minimum_and_the_granularity_bound_it_from_below)
{
    et_rfc6298 timer = timer_with(1000, 1);
    et_rfc6298_sample(&timer, MS(100));
    ck_assert_int_eq(timer.rto, MS(1000));
    timer = timer_with(0, 500);
    et_rfc6298_sample(&timer, MS(100));
    ck_assert_int_eq(timer.rto, MS(600));
}

TEST(backoff_doubles_up_to_a_minute_and_a_sample_ends_it)
{
    et_rfc6298 timer = timer_with(0, 1);
    for (int i = 0; i < 5; i++)
        et_rfc6298_expire(&timer);
    ck_assert_int_eq(timer.rto, MS(32000));
    et_rfc6298_expire(&timer);
    ck_assert_int_eq(timer.rto, MS(60000));
    et_rfc6298_sample(&timer, MS(100));
    ck_assert_int_eq(timer.rto, MS(300));
}

TEST(a_round_trip_of_a_century_gives_the_cap)
{
    et_rfc6298 timer = timer_with(0, 1);
    et_rfc6298_sample(&timer, ET_TIME_MAX);
    ck_assert_int_eq(timer.rto, ET_MAX_RTO);
}
