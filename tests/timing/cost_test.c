#include "eifeltrace/timing/cost.h"
#include "sketch.h"
#include "support/suite.h"

static et_episode *reduce(et_trigger trigger, uint32_t before, uint32_t after)
{
    et_episode *episode = sketch_episode(trigger, before);
    episode->has_flight_after = true;
    episode->flight_after = after * SEGMENT;
    return episode;
}

static et_cost first_cost(void)
{
    et_cost cost;
    ck_assert(et_episode_cost(&cost, &flow, &judgements, 0));
    return cost;
}

TEST(a_needed_recovery_has_no_cost)
{
    sketch_sender();
    reduce(ET_TRIGGER_FAST, 20, 10);
    judgements.episodes[0].opened_needlessly = false;
    ck_assert(!et_episode_cost(&(et_cost){0}, &flow, &judgements, 0));
}

TEST(a_flight_that_comes_back_was_undone_and_loses_nothing)
{
    sketch_sender();
    reduce(ET_TRIGGER_TIMEOUT, 20, 17);
    et_cost cost = first_cost();
    ck_assert_int_eq(cost.undo, ET_UNDO_YES);
    ck_assert_uint_eq(cost.wasted_bytes, 1000);
    ck_assert_uint_eq(cost.flight_before, 20000);
    ck_assert_uint_eq(cost.flight_after, 17000);
    ck_assert_uint_eq(cost.lost_bytes, 0);
}

TEST(the_reduction_of_cubic_is_no_undo)
{
    sketch_sender();
    reduce(ET_TRIGGER_FAST, 20, 14);
    ck_assert_int_eq(first_cost().undo, ET_UNDO_NO);
}

TEST(undo_is_unknown_where_the_flight_cannot_tell)
{
    sketch_sender()->vantage = ET_VANTAGE_MIDDLE;
    reduce(ET_TRIGGER_FAST, 20, 10);
    ck_assert_int_eq(first_cost().undo, ET_UNDO_UNKNOWN);

    sketch_sender();
    reduce(ET_TRIGGER_FAST, 3, 3);
    ck_assert_int_eq(first_cost().undo, ET_UNDO_UNKNOWN);

    sketch_sender();
    reduce(ET_TRIGGER_FAST, 20, 0)->has_flight_after = false;
    ck_assert_int_eq(first_cost().undo, ET_UNDO_UNKNOWN);

    sketch_sender();
    reduce(ET_TRIGGER_TIMEOUT, 20, 10);
    judgements.episodes[0].counts[ET_VERDICT_GENUINE] = 1;
    ck_assert_int_eq(first_cost().undo, ET_UNDO_UNKNOWN);

    sketch_sender();
    reduce(ET_TRIGGER_TIMEOUT, 20, 20);
    judgements.episodes[0].go_back_n = 19;
    ck_assert_int_eq(first_cost().undo, ET_UNDO_UNKNOWN);
}

/* The upper graph of the paper's figure 8 with W = 40: a square is 10 segments by 10 round trips.
 */
TEST(a_fast_retransmit_at_pipe_capacity_loses_half_a_square)
{
    sketch_sender();
    reduce(ET_TRIGGER_FAST, 20, 10);
    ck_assert_uint_eq(first_cost().lost_bytes, 50000);
}

TEST(a_reduction_that_only_drains_a_queue_loses_nothing)
{
    sketch_sender()->rtt.sum = MS(200);
    reduce(ET_TRIGGER_FAST, 20, 10);
    ck_assert_int_eq(first_cost().undo, ET_UNDO_NO);
    ck_assert_uint_eq(first_cost().lost_bytes, 0);
}

TEST(slow_start_adds_to_the_loss)
{
    sketch_sender();
    reduce(ET_TRIGGER_TIMEOUT, 16, 2);
    /* 14 and 12 segments in slow start, then a triangle of 8 by 8. */
    ck_assert_uint_eq(first_cost().lost_bytes, 14000 + 12000 + 32000);
}

TEST(the_loss_ends_with_the_data_or_at_the_senders_next_episode)
{
    sketch_sender()->last_data_time = MS(400);
    reduce(ET_TRIGGER_FAST, 20, 10);
    ck_assert_uint_eq(first_cost().lost_bytes, 4 * (10000 + 6000) / 2);

    et_episode *reply = sketch_episode(ET_TRIGGER_FAST, 1);
    reply->from = ET_SERVER;
    reply->start_time = MS(100);
    sketch_episode(ET_TRIGGER_FAST, 12)->start_time = MS(200);
    ck_assert_uint_eq(first_cost().lost_bytes, 2 * (10000 + 8000) / 2);
}

TEST(totals_add_up_over_episodes)
{
    sketch_sender();
    reduce(ET_TRIGGER_FAST, 20, 10);
    reduce(ET_TRIGGER_FAST, 20, 20)->start_time = MS(5000);
    sketch_episode(ET_TRIGGER_TIMEOUT, 8);
    judgements.episodes[2].counts[ET_VERDICT_SPURIOUS] = 8;
    judgements.episodes[2].bytes[ET_VERDICT_SPURIOUS] = 8000;
    judgements.episodes[2].go_back_n = 7;
    et_cost_totals totals = {0};
    ck_assert_double_eq(et_cost_totals_lost_share(&totals), 0);
    totals.values[ET_COST_GOODPUT_BYTES] = 1900000;
    for (size_t i = 0; i < 2 * flow.episodes.count; i++) {
        et_cost cost;
        et_response response;
        ck_assert(et_episode_cost(&cost, &flow, &judgements, i / 2));
        bool responds = et_episode_response(&response, &flow, &judgements, i / 2);
        et_cost_totals_add(&totals, &cost, responds ? &response : NULL);
    }
    const uint64_t expected[ET_COST_TOTAL_COUNT] = {
        [ET_COST_EPISODES] = 6,        [ET_COST_WASTED_BYTES] = 20000,
        [ET_COST_UNDONE] = 2,          [ET_COST_NOT_UNDONE] = 2,
        [ET_COST_UNDO_UNKNOWN] = 2,    [ET_COST_GO_BACK_N_AVOIDED] = 14,
        [ET_COST_LOST_BYTES] = 100000, [ET_COST_GOODPUT_BYTES] = 1900000,
    };
    for (size_t i = 0; i < ET_COST_TOTAL_COUNT; i++)
        ck_assert_uint_eq(totals.values[i], expected[i]);
    ck_assert_double_eq_tol(et_cost_totals_lost_share(&totals), 0.05, 1e-12);
}
