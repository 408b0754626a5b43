#include "support/script.h"

TEST(bytes_acknowledged_or_sacked_before_the_copy)
{
    handshake(WITH_SACK);
    send_flight(100, 1, 3);
    const uint64_t report = ack(152, 1001, SACK({2001, 3001}));
    send(160, 1, 1000);
    send(161, 2001, 1000);
    expect_judgement(0, "spurious proven already-acked");
    expect_judgement(1, "spurious inferred already-acked");
    ck_assert_uint_eq(script_judgement(1)->evidence[0].frame, report);
}

TEST_LOOP(an_ack_just_before_the_copy_may_be_its_own_and_filed_early, 2)
{
    handshake(AT_RECEIVER);
    send(100, 1, 1000);
    ack(_i ? 140 : 399.5, 1001);
    send(400, 1, 1000);
    expect_judgement(0, _i ? "spurious proven already-acked" : "spurious inferred already-acked");
}

TEST(a_repeat_of_unknown_order_proves_nothing)
{
    handshake(AT_RECEIVER | NO_IP_IDS);
    send(100, 1, 1000);
    ack(100.1, 1001);
    send(400, 1, 1000);
    expect_judgement(0, "spurious inferred already-acked");
}

TEST_LOOP(an_older_echo_at_the_left_edge, 2)
{
    handshake(TIMESTAMPS | (_i ? NEAR_WRAP : 0));
    send(100, 1, 1000);
    send(400, 1, 1000);
    ack(500, 1001, ECHO(100));
    expect_judgement(0, "spurious proven older-echo");
}

TEST(an_echo_proves_nothing_of_an_offloaded_frame)
{
    handshake(TIMESTAMPS);
    send(100, 1, 3000);
    send(400, 1, 3000);
    ack(500, 3001, ECHO(100));
    expect_judgement(0, "spurious inferred older-echo");
}

TEST(an_offloaded_frame_is_genuine_if_any_part_was_needed)
{
    handshake(TIMESTAMPS);
    send(100, 1, 3000);
    send(400, 1, 3000);
    ack(450, 1001, ECHO(400));
    ack(451, 3001, ECHO(400));
    expect_judgement(0, "genuine inferred own-echo");
}

TEST_LOOP(an_echo_that_was_never_sent_ends_all_trust, 2)
{
    handshake(TIMESTAMPS);
    send(100, 1, 1000);
    send(400, 1, 1000);
    ack(450, 1001, ECHO(100));
    send(500, 1001, 1000);
    send(800, 1001, 1000);
    ack(850, 2001, ECHO(_i ? 799 : 499));
    expect_anomalies(1 << ET_ANOMALY_FORGED_ECHO);
    expect_verdicts("gg");
}

TEST(the_first_ack_of_a_capture_may_echo_what_went_before_it)
{
    begin(TIMESTAMPS);
    send(100, 1, 2000);
    ack(150, 1001, ECHO(90));
    expect_anomalies(0);
}

static void resend_and_report(bool is_apart)
{
    handshake(WITH_SACK);
    send_flight(100, 1, 4);
    ack(153, 1, SACK({1001, 4001}));
    send(160, 1, 1000);
    send(161, 4001, 1000);
    ack(210, 4001);
    if (is_apart)
        ack(211, 5001);
    ack(212, is_apart ? 5001 : 4001, SACK({1, 1001}));
}

TEST_LOOP(a_dsack_right_behind_the_answer_could_be_a_network_copy, 2)
{
    resend_and_report(_i);
    expect_judgement(0, _i ? "spurious proven dsack" : "spurious inferred dsack");
}

TEST_LOOP(duplication_seen_later_weakens_earlier_dsacks, 2)
{
    resend_and_report(_i);
    ack(300, 5001, SACK({4001, 5001}));
    expect_judgement(0, _i ? "spurious inferred dsack" : "genuine inferred in-time");
}

TEST(stray_sack_blocks_are_ignored)
{
    handshake(WITH_SACK);
    send_flight(100, 1, 2);
    ack(151, 1, SACK({900001, 901001}));
    send(400, 1, 1000);
    ack(450, 1001, SACK({1, 1001}));
    expect_anomalies(1 << ET_ANOMALY_STRAY_SACK);
    expect_verdicts("g");
    expect_on_episode(0, ET_DETECTOR_DSACK, "not_applicable");
}

/* The first and third segments are lost, and the timer resends the second along with them. */
static void go_back_over_a_held_segment(double second_sent)
{
    handshake(TIMESTAMPS);
    send_flight(100, 1, 3);
    send(400, 1, 1000);
    send(second_sent, 1001, 1000);
    ack(455, 2001, ECHO(400));
    ack(456, 2001, ECHO((int64_t)second_sent));
}

TEST(the_copy_is_echoed_only_after_its_bytes_were_acknowledged)
{
    go_back_over_a_held_segment(402);
    expect_judgement(1, "spurious proven late-echo");
    expect_cause(1, ET_CAUSE_GO_BACK_N);
}

TEST(a_late_echo_within_one_tick_is_just_an_empty_ack)
{
    go_back_over_a_held_segment(400.5);
    expect_judgement(1, "spurious inferred empty-ack");
}

TEST(a_copy_after_a_needless_one_is_needless)
{
    handshake(WITH_XMIT);
    send_flight(100, 1, 2);
    send(400, 1, 1000, FLAGS(ET_TCP_XMIT));
    send(1000, 1, 1000);
    ack(1050, 1001);
    expect_judgement(0, "spurious inferred no-xmit-echo");
    expect_judgement(1, "spurious inferred repeated");
}

TEST(an_echo_that_has_not_moved_shows_no_original)
{
    handshake(TIMESTAMPS);
    send(100, 1, 1000);
    ack(150, 1001, ECHO(100));
    send(200, 1001, 1000);
    send(500, 1001, 1000);
    ack(550, 2001, ECHO(100));
    expect_judgement(0, "genuine inferred in-time");
}

TEST(an_echo_proves_nothing_of_bytes_that_a_later_copy_may_have_brought)
{
    handshake(TIMESTAMPS);
    send(100, 1, 500);
    send(101, 501, 500);
    send(400, 1, 1000);
    send(410, 501, 500);
    ack(470, 1001, ECHO(100));
    expect_judgement(0, "spurious inferred older-echo");
}

TEST(a_capture_with_gaps_may_have_missed_the_copy_that_drew_a_dsack)
{
    resend_and_report(true);
    ack(300, 6001);
    expect_judgement(0, "spurious inferred dsack");
}

TEST_LOOP(a_second_equal_dsack_may_be_the_first_again, 2)
{
    handshake(WITH_SACK | (_i ? NO_IP_IDS : 0));
    send_flight(100, 1, 2);
    send(400, 1, 1000);
    send(1000, 1, 1000);
    ack(1100, 1001);
    ack(1101, 2001);
    ack(1102, 2001, SACK({1, 1001}));
    ack(1104, 2001, SACK({1, 1001}));
    expect_judgement(0, _i ? "spurious inferred dsack" : "spurious proven dsack");
}

TEST_LOOP(a_copy_with_an_older_ack_number_was_not_sent_later, 2)
{
    handshake(NO_IP_IDS);
    ack(60, 1, .length = 100);
    send(60.1, 1, 1000, .acked = 100);
    ack(110, 1001);
    send(400, 1, 1000, .acked = _i ? 100 : 0);
    expect_judgement(0, _i ? "spurious proven already-acked" : "spurious inferred already-acked");
}
