#include "eifeltrace/timing/survey.h"
#include "sketch.h"
#include "support/suite.h"

static et_survey survey;

static et_flow_timing add_flow(void)
{
    survey.options = ET_TIMER_DEFAULTS;
    survey.sync_window = MS(10);
    flow.id = survey.flows;
    return sketch_survey(&survey);
}

static const et_survey *finished(void)
{
    et_survey_finish(&survey);
    return &survey;
}

static et_flow_timing add_transfer(uint64_t acknowledged, double first, double last)
{
    et_direction *sender = sketch_sender();
    sender->bytes = acknowledged + SEGMENT;
    sender->goodput_bytes = acknowledged;
    sender->first_data_time = MS(first);
    sender->last_data_time = MS(last);
    flow.directions[ET_SERVER] =
        (et_direction){.bytes = 1, .goodput_bytes = 1, .last_data_time = 1};
    return add_flow();
}

TEST(fairness_weighs_the_main_direction_of_each_flow)
{
    et_survey_free(&survey);
    ck_assert_uint_eq(add_transfer(1000, 1000, 2000).items[0].goodput, 8000);
    ck_assert_double_eq(finished()->goodput.fairness, 1);
    add_transfer(6000, 1000, 3000);
    ck_assert_double_eq_tol(finished()->goodput.fairness, 16.0 / (2 * 10), 1e-12);
    ck_assert_uint_eq(finished()->goodput.rate, 8 * 7000 / 2);
    add_transfer(0, 500, 0);
    ck_assert_double_eq_tol(finished()->goodput.fairness, 16.0 / (3 * 10), 1e-12);
    ck_assert_uint_eq(finished()->goodput.rate, 8 * 7000 / 2);
}

TEST(a_timeout_is_synchronized_only_with_another_flows)
{
    static const double times[][3] = {{1000, 1005, 3000}, {1015, 2000, 2001}, {500, 3010, 3011}};
    et_survey_free(&survey);
    for (size_t i = 0; i < ET_COUNT(times); i++) {
        sketch_sender();
        for (size_t k = 0; k < ET_COUNT(times[i]); k++)
            sketch_resend(times[i][k], 1, ET_TRIGGER_TIMEOUT, k ? ET_CAUSE_DELAY : ET_CAUSE_LOSS);
        add_flow();
    }
    const et_timer_totals *captured = &finished()->timers[ET_TIMER_CAPTURED];
    ck_assert_uint_eq(captured->timeouts, 9);
    ck_assert_uint_eq(captured->needless_timeouts, 6);
    ck_assert_uint_eq(captured->synchronized_timeouts, 4); /* 1005, 1015, 3000, 3010 */
}

TEST(wb_rto_takes_flows_that_stall_together_out_of_step)
{
    et_survey_free(&survey);
    for (int i = 0; i < 10; i++) {
        sketch_sender();
        sketch_handshake(100);
        sketch_send(100, 1);
        sketch_resend(1100, 1, ET_TRIGGER_TIMEOUT, ET_CAUSE_LOSS);
        ck_assert_uint_eq(add_flow().count, 1);
    }
    const et_timer_totals *standard = &finished()->timers[ET_TIMER_RFC6298];
    ck_assert_uint_eq(standard->synchronized_timeouts, 10);
    ck_assert_int_eq(standard->mean_loss_wait, MS(1000));
    ck_assert_uint_eq(survey.timers[ET_TIMER_WB_RTO].timeouts, 10);
    ck_assert_uint_le(survey.timers[ET_TIMER_WB_RTO].synchronized_timeouts, 2);
}

TEST(a_request_without_a_replay_stands_aside_of_its_reply)
{
    add_transfer(100, 0, 100);
    flow.directions[ET_CLIENT].vantage = ET_VANTAGE_RECEIVER;
    ck_assert(!add_flow().items[0].is_aside);
    flow.directions[ET_SERVER].bytes = 1000000;
    et_flow_timing timing = add_flow();
    ck_assert(timing.items[0].is_aside && !timing.items[1].is_aside);
}
