#include "../../src/timing/wait.h"
#include "eifeltrace/timing/history.h"
#include "sketch.h"
#include "support/suite.h"

static et_survey survey;
static et_timer_result replay;
static et_timer_result captured;
static et_timer_history history;

static void run_with(et_timer_options options)
{
    et_survey_free(&survey);
    survey.options = options;
    et_flow_timing timing = sketch_survey(&survey);
    replay = timing.items[0].timers[ET_TIMER_RFC6298];
    captured = timing.items[0].timers[ET_TIMER_CAPTURED];
    et_timer_history_free(&history);
    ck_assert(
        et_timer_history_init(&history, &flow, &judgements, ET_CLIENT, &options, &(et_error){""}));
}

static void run(double min_rto)
{
    run_with((et_timer_options){.min_rto = MS(min_rto), .granularity = MS(1)});
}

/* Without a minimum, the RTO is then 300 ms. */
static void connect_and_send(void)
{
    sketch_sender();
    sketch_handshake(100);
    sketch_send(100, 1);
}

TEST(each_ack_restarts_the_timer_so_it_outlasts_the_rto)
{
    connect_and_send();
    sketch_send(100, 1001);
    sketch_ack(200, 1001, 100);
    sketch_ack(400, 2001, 300);
    run(0);
    ck_assert_int_eq(history.steps.items[2].time, MS(200));
    ck_assert_int_eq(history.steps.items[2].rto, MS(100 + 4 * 37.5));
    ck_assert_int_eq(history.points.items[2].rtt, MS(300));
    ck_assert_uint_eq(replay.needless_timeouts, 0);
    ck_assert_uint_eq(replay.slack.count, 3);
    ck_assert_int_eq(replay.slack.min, MS(50));
    ck_assert_int_eq(replay.slack.median, MS(200));
    ck_assert_int_eq(replay.slack.max, MS(900));
}

TEST(a_delay_fires_needless_timeouts_that_back_off)
{
    connect_and_send();
    sketch_ack(1100, 1001, 1000);
    run(0);
    ck_assert_uint_eq(replay.needless_timeouts, 2);
    ck_assert_int_eq(replay.expiries[0].time, MS(400));
    ck_assert_int_eq(replay.expiries[1].time, MS(1000));
    ck_assert_int_eq(replay.slack.min, MS(-700));
    ck_assert_int_eq(replay.slack.median, MS((900 - 700) / 2.0));
    run(1000);
    ck_assert_uint_eq(replay.needless_timeouts, 0);
    ck_assert_int_eq(replay.slack.min, 0);
}

TEST(karns_rule_keeps_the_backoff_until_a_clean_sample)
{
    connect_and_send();
    sketch_ack(500, 1001, 400);
    sketch_send(500, 1001);
    sketch_ack(600, 2001, 100);
    sketch_send(600, 2001);
    sketch_ack(700, 3001, 100);
    run(0);
    ck_assert_int_eq(history.steps.items[3].rto, MS(600));
    ck_assert_int_eq(history.steps.items[4].rto, MS(250));
}

TEST(the_captured_senders_spurious_resend_is_no_loss)
{
    connect_and_send();
    sketch_resend(350, 1, ET_TRIGGER_TIMEOUT, ET_CAUSE_DELAY);
    sketch_ack(380, 1001, 0);
    run(0);
    ck_assert_uint_eq(replay.timeouts, 0);
    ck_assert_uint_eq(replay.loss_wait.count, 0);
    ck_assert_int_eq(replay.slack.min, MS(20));
}

TEST_LOOP(a_lost_segment_or_ack_waits_for_the_timer, 2)
{
    connect_and_send();
    sketch_send(110, 1001);
    sketch_ack(200, 1001, 100);
    sketch_resend(5000, 1001, ET_TRIGGER_TIMEOUT, _i ? ET_CAUSE_LOSS : ET_CAUSE_ACK_LOSS);
    sketch_ack(5100, 2001, 0);
    run(1000);
    ck_assert_uint_eq(replay.needless_timeouts, 0);
    ck_assert_uint_eq(replay.timeouts, 1);
    ck_assert_uint_eq(replay.loss_wait.count, 1);
    ck_assert_int_eq(replay.loss_wait.max, MS(1200 - 110));
    ck_assert_int_eq(captured.loss_wait.max, MS(5000 - 110));
    ck_assert_int_eq(replay.slack.min, MS(900));
}

TEST(a_loss_takes_the_captured_tries_or_outlasts_the_outage)
{
    connect_and_send();
    sketch_resend(600, 1, ET_TRIGGER_TIMEOUT, ET_CAUSE_LOSS);
    sketch_resend(1600, 1, ET_TRIGGER_TIMEOUT, ET_CAUSE_LOSS);
    sketch_resend(3600, 1, ET_TRIGGER_TIMEOUT, ET_CAUSE_LOSS);
    sketch_ack(3700, 1001, 0);
    run(0);
    ck_assert_uint_eq(replay.timeouts, 3);
    ck_assert_int_eq(replay.loss_wait.max, MS(300 + 600 + 1200));
    ck_assert_int_eq(captured.loss_wait.max, MS(3500));
    run(2000);
    ck_assert_uint_eq(replay.timeouts, 2);
    ck_assert_int_eq(replay.loss_wait.max, MS(2000 + 4000));
}

TEST(a_fast_retransmit_beats_the_timer)
{
    connect_and_send();
    sketch_resend(210, 1, ET_TRIGGER_FAST, ET_CAUSE_LOSS);
    sketch_ack(310, 1001, 0);
    run(0);
    ck_assert_uint_eq(replay.timeouts, 0);
    ck_assert_int_eq(replay.loss_wait.max, MS(300));
    ck_assert_int_eq(captured.loss_wait.max, MS(110));
}

TEST(the_ack_of_a_hole_resent_earlier_is_no_round_trip)
{
    connect_and_send();
    sketch_send(100, 1001);
    sketch_resend(210, 1, ET_TRIGGER_FAST, ET_CAUSE_LOSS);
    sketch_resend(220, 1001, ET_TRIGGER_RECOVERY, ET_CAUSE_LOSS);
    sketch_ack(310, 1001, 0);
    sketch_ack(320, 2001, 0);
    run(0);
    ck_assert_uint_eq(history.points.count, 1);
    ck_assert_uint_eq(replay.loss_wait.count, 1);
}

TEST(silence_counts_only_with_data_outstanding_and_an_open_window)
{
    connect_and_send();
    sketch_ack(200, 1001, 100);
    sketch_send(4000, 1000)->role = ET_ROLE_KEEP_ALIVE;
    sketch_send(9000, 1001);
    sketch_ack(9100, 1001, 0)->window = 0;
    sketch_ack(20000, 2001, 0);
    run(0);
    ck_assert_uint_eq(replay.timeouts, 0);
}

TEST(an_unknown_verdict_and_the_end_of_the_capture_decide_nothing)
{
    connect_and_send();
    sketch_resend(2000, 1, ET_TRIGGER_TIMEOUT, ET_CAUSE_UNKNOWN);
    sketch_ack(2100, 1001, 0);
    sketch_send(2100, 1001);
    sketch_ack(9000, 1001, 0);
    run(0);
    ck_assert_uint_eq(replay.timeouts, 0);
    ck_assert_uint_eq(replay.loss_wait.count, 0);
}

TEST(data_starts_with_three_seconds_after_a_syn_timeout)
{
    sketch_sender();
    sketch_handshake(1500);
    sketch_send(1500, 1);
    sketch_ack(3000, 1001, 1500);
    run(1000);
    ck_assert_uint_eq(replay.needless_timeouts, 1);
    ck_assert_int_eq(history.steps.items[2].rto, MS(3000));
}

TEST(without_a_handshake_the_initial_rto_is_not_assumed)
{
    sketch_sender()->has_syn = false;
    sketch_send(0, 1);
    sketch_ack(4000, 1001, 4000);
    sketch_send(4000, 1001);
    sketch_ack(8000, 2001, 4000);
    run(1000);
    ck_assert_uint_eq(replay.timeouts, 0);
    ck_assert_int_eq(replay.slack.min, MS(12000 - 4000));
}

TEST(a_jump_of_the_clock_fires_a_bounded_number_of_timeouts)
{
    connect_and_send();
    sketch_resend(400, 1, ET_TRIGGER_TIMEOUT, ET_CAUSE_DELAY);
    sketch_ack(1e12, 1001, 0);
    run(0);
    ck_assert_uint_eq(replay.needless_timeouts, 15);
}

TEST(over_a_minute_without_a_resend_is_a_fault_of_the_capture)
{
    connect_and_send();
    sketch_ack(61100, 1001, 61000);
    sketch_send(61100, 1001);
    sketch_ack(61200, 2001, 100);
    run(0);
    ck_assert_uint_eq(replay.timeouts, 0);
    ck_assert_int_eq(history.steps.items[2].rto, MS(300));
}

TEST(the_receivers_capture_allows_no_replay)
{
    connect_and_send();
    sketch_ack(1100, 1001, 1000);
    flow.directions[ET_CLIENT].vantage = ET_VANTAGE_RECEIVER;
    run(0);
    ck_assert_uint_eq(replay.slack.count, 0);
    flow.directions[ET_CLIENT].vantage = ET_VANTAGE_MIDDLE;
    ck_assert_int_eq(et_timer_view_of(&flow.directions[ET_CLIENT]), ET_VIEW_PARTIAL);
    run(0);
    ck_assert_uint_eq(replay.slack.count, 2);
}

TEST(both_timers_back_off_in_an_outage_that_outlasts_the_capture)
{
    connect_and_send();
    sketch_resend(500, 1, ET_TRIGGER_TIMEOUT, ET_CAUSE_UNKNOWN);
    sketch_resend(1300, 1, ET_TRIGGER_TIMEOUT, ET_CAUSE_UNKNOWN);
    sketch_resend(2900, 1, ET_TRIGGER_TIMEOUT, ET_CAUSE_UNKNOWN);
    run_with((et_timer_options){.min_rto = MS(1000), .fits_min_rto = true});
    ck_assert_int_eq(history.min_rto, MS(400));
    ck_assert_uint_eq(history.observed.count, 3);
    for (size_t i = 0; i < 3; i++) {
        ck_assert_int_eq(history.observed.items[i].rto, MS(400) << i);
        ck_assert_int_eq(history.steps.items[i + 1].rto, MS(400) << i);
        ck_assert(!history.steps.items[i + 1].is_needless);
    }
}

TEST(the_observed_rto_runs_from_a_probe)
{
    connect_and_send();
    sketch_resend(300, 1, ET_TRIGGER_PROBE, ET_CAUSE_LOSS);
    sketch_resend(600, 1, ET_TRIGGER_TIMEOUT, ET_CAUSE_LOSS);
    run(0);
    ck_assert_int_eq(history.observed.items[0].rto, MS(300));
    ck_assert(!history.observed.items[0].is_backed_off);
}

TEST(acknowledged_segments_are_forgotten)
{
    sketch_sender();
    et_packet *data = sketch_send(0, 1);
    et_packet *ack = sketch_ack(0, 1, 0);
    et_wait_reader reader;
    et_wait_reader_init(&reader, ET_CLIENT, (et_wait_listener){0});
    bool ok = true;
    for (int i = 0; ok && i < 100000; i++, data->seq += SEGMENT) {
        ack->ack = data->seq;
        ok = et_wait_reader_feed(&reader, &flow, &judgements);
    }
    ck_assert(ok);
    ck_assert_uint_lt(reader.sendings.capacity, 100);
    et_wait_reader_free(&reader);
}
