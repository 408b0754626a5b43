#include "../../src/timing/wb_rto.h"
#include "sketch.h"
#include "support/suite.h"

static et_wb_rto timer_with(uint64_t seed, uint64_t stream, double window)
{
    et_wb_rto timer;
    et_wb_rto_init(&timer, seed, stream);
    et_wb_rto_observe_window(&timer, window);
    timer.rtt = MS(1000);
    return timer;
}

TEST(a_larger_average_window_means_less_contention)
{
    static const int cases[][2] = {{4, 20}, {5, 10}, {9, 10}, {10, 6}, {29, 6}, {30, 4}, {500, 4}};
    for (size_t i = 0; i < ET_COUNT(cases); i++) {
        et_wb_rto timer = timer_with(1, 0, cases[i][0]);
        ck_assert_int_eq(et_wb_rto_limit(&timer), cases[i][1] * ET_SECOND);
    }
}

TEST(the_penalty_follows_the_window_against_its_largest_since_a_timeout)
{
    static const int cases[][2] = {{49, 2}, {50, 3}, {74, 3}, {75, 4}};
    et_wb_rto timer = timer_with(1, 0, 100);
    for (size_t i = 0; i < ET_COUNT(cases); i++) {
        et_wb_rto_observe_window(&timer, cases[i][0]);
        ck_assert_int_eq(et_wb_rto_limit(&timer), cases[i][1] * ET_SECOND);
    }
    et_wb_rto_expire(&timer);
    et_wb_rto_observe_window(&timer, 40);
    ck_assert_int_eq(et_wb_rto_limit(&timer), 4 * ET_SECOND);
}

TEST(draws_are_uniform_from_the_round_trip_to_the_limit)
{
    et_wb_rto timer = timer_with(1, 0, 100);
    int by_second[3] = {0};
    for (int i = 0; i < 3000; i++) {
        et_time drawn = et_wb_rto_draw(&timer);
        ck_assert(drawn >= ET_SECOND && drawn < 4 * ET_SECOND);
        by_second[drawn / ET_SECOND - 1]++;
    }
    for (size_t i = 0; i < ET_COUNT(by_second); i++)
        ck_assert_double_eq_tol(by_second[i], 1000, 100);
    timer.rtt = MS(7000);
    ck_assert_int_eq(et_wb_rto_draw(&timer), MS(7000));
}

TEST(the_seed_and_the_stream_decide_the_draws)
{
    et_wb_rto timers[] = {timer_with(1, 0, 9), timer_with(1, 0, 9), timer_with(2, 0, 9),
                          timer_with(1, 1, 9)};
    et_time first = et_wb_rto_draw(&timers[0]);
    ck_assert_int_eq(et_wb_rto_draw(&timers[1]), first);
    ck_assert_int_ne(et_wb_rto_draw(&timers[2]), first);
    ck_assert_int_ne(et_wb_rto_draw(&timers[3]), first);
}
