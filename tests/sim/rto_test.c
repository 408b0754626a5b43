#include "../../src/sim/rto.h"
#include "eifeltrace/base/range.h"
#include "support/suite.h"

TEST(the_standard_timer_follows_rfc_6298)
{
    const et_sim_end_settings settings = et_sim_defaults().ends;
    et_sim_rto rto = et_sim_rto_init(&settings, et_sim_dice_init(1, 0));
    ck_assert_int_eq(et_sim_rto_draw(&rto, 1), ET_SECOND);
    et_sim_rto_sample(&rto, 2 * ET_SECOND);
    ck_assert_int_eq(et_sim_rto_draw(&rto, 1), 6 * ET_SECOND);
    et_sim_rto_sample(&rto, 4 * ET_SECOND);
    ck_assert_int_eq(et_sim_rto_draw(&rto, 1), 7250 * ET_MILLISECOND);
    for (int i = 0; i < 4; i++)
        et_sim_rto_expire(&rto);
    ck_assert_int_eq(et_sim_rto_draw(&rto, 1), 60 * ET_SECOND);
}

TEST_LOOP(wb_rto_spreads_from_the_round_trip_to_its_limit, 5)
{
    static const struct {
        double window;
        double largest;
        int64_t limit_ms;
    } rows[] = {{4, 4, 20000}, {4, 9, 10000}, {6, 10, 7500}, {20, 20, 6000}, {40, 40, 4000}};
    const et_time rtt = 100 * ET_MILLISECOND;
    const et_time limit = rows[_i].limit_ms * ET_MILLISECOND;
    et_sim_end_settings settings = et_sim_defaults().ends;
    settings.timer = ET_SIM_WB_RTO;
    et_sim_rto rto = et_sim_rto_init(&settings, et_sim_dice_init(1, 0));
    et_sim_rto_sample(&rto, rtt);
    rto.max_window = rows[_i].largest;
    rto.average_window = rows[_i].window;
    et_time shortest = INT64_MAX;
    et_time longest = 0;
    for (int i = 0; i < 2000; i++) {
        const et_time drawn = et_sim_rto_draw(&rto, rows[_i].window);
        shortest = et_min(shortest, drawn);
        longest = et_max(longest, drawn);
    }
    ck_assert(rtt <= shortest && shortest < rtt + limit / 100);
    ck_assert(limit - limit / 100 < longest && longest <= limit);
}
