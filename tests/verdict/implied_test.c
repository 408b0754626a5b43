#include "support/script.h"

static void fast_retransmit(unsigned options)
{
    handshake(options);
    send_flight(100, 1, 4);
    for (int64_t i = 1; i <= 3; i++)
        ack(150 + (double)i, 1,
            SACK(options & WITH_SACK ? (et_range){1001, 1001 + i * 1000} : (et_range){0}));
    send(153.1, 1, 1000);
}

TEST_LOOP(an_ack_sooner_than_a_round_trip, 2)
{
    fast_retransmit(PLAIN);
    ack(_i ? 196 : 198, 4001);
    expect_judgement(0, _i ? "spurious inferred too-soon" : "genuine inferred in-time");
}

TEST(a_few_round_trips_without_the_handshake_set_no_floor)
{
    begin(PLAIN);
    send(0, 1, 1000);
    ack(300, 1001);
    send(301, 1001, 1000);
    send(1300, 1001, 1000);
    ack(1350, 2001);
    expect_verdicts("g");
}

TEST(an_empty_ack_betrays_an_original_that_came_last)
{
    fast_retransmit(TIMESTAMPS | WITH_SACK);
    ack(203.1, 4001, ECHO(153));
    ack(230, 4001);
    expect_judgement(0, "spurious inferred empty-ack");
}

TEST(a_window_update_is_no_empty_ack)
{
    fast_retransmit(TIMESTAMPS | WITH_SACK);
    ack(203.1, 4001, ECHO(153), WINDOW(56000));
    ack(203.2, 4001, WINDOW(58000));
    expect_judgement(0, "genuine inferred own-echo");
}

TEST(empty_acks_that_come_anyway_mean_nothing)
{
    fast_retransmit(TIMESTAMPS | WITH_SACK);
    ack(203.1, 4001, ECHO(153));
    for (int i = 0; i < 5; i++)
        ack(230 + i, 4001);
    expect_verdicts("g");
}

TEST_LOOP(a_gap_in_the_ids_of_acks, 2)
{
    handshake(TIMESTAMPS);
    send(51, 1, 1000);
    ack(101, 1001, ECHO(51));
    send(102, 1001, 1000);
    ack(152, 2001, ECHO(102));
    send(160, 2001, 1000);
    send(450, 2001, 1000);
    ack(500, 3001, ECHO(450), SKIP_IDS(_i));
    expect_judgement(0, _i ? "spurious inferred missing-ack" : "genuine inferred own-echo");
}

TEST(originals_that_arrive_after_the_answer)
{
    handshake(PLAIN);
    send_flight(100, 1, 3);
    send(400, 1, 1000);
    const uint64_t answer = ack(450, 1001);
    ack(451, 2001);
    expect_judgement(0, "spurious inferred out-of-turn");
    ck_assert_uint_eq(script_judgement(0)->evidence[0].frame, answer);
}

/* A slow link spaces the ACKs so widely that each could answer the copy just sent. */
TEST(an_unbroken_run_of_acks_after_a_stall_answers_originals)
{
    handshake(PLAIN);
    send_flight(100, 1, 3);
    send(400, 1, 1000);
    ack(1400, 1001);
    send(1400.1, 1001, 1000);
    ack(1460, 2001);
    send(1460.1, 2001, 1000);
    ack(1520, 3001);
    expect_verdicts("sss");
    ck_assert_uint_eq(script_episode_judgement(0)->go_back_n, 2);
}

TEST(the_same_run_after_an_outage_answers_copies)
{
    handshake(PLAIN);
    send_flight(100, 1, 3);
    send(400, 1, 1000);
    ack(450, 1001);
    send(450.1, 1001, 1000);
    send(450.2, 2001, 1000);
    ack(501, 3001);
    expect_verdicts("ggg");
}

TEST(a_jump_while_the_receiver_holds_data_is_no_delayed_ack)
{
    handshake(PLAIN);
    send_flight(100, 1, 5);
    ack(152, 1);
    ack(154, 1);
    send(400, 1, 1000);
    ack(450, 1001);
    send(450.1, 1001, 1000);
    send(450.2, 2001, 1000);
    ack(501, 3001);
    expect_verdicts("ggs");
    expect_judgement(2, "spurious inferred jump");
}

TEST(a_silent_jump_after_a_timeout_means_lost_acks)
{
    handshake(PLAIN | NO_IP_IDS);
    send_flight(100, 1, 4);
    send(400, 1, 1000);
    ack(450, 4001);
    expect_judgement(0, "spurious inferred jump");
    expect_cause(0, ET_CAUSE_ACK_LOSS);
}

TEST(a_late_original_revises_the_verdict)
{
    handshake(TIMESTAMPS | IN_THE_MIDDLE);
    send(101, 1001, 1000, SKIP_IDS(1));
    send(200, 1, 1000);
    const uint64_t late = send(210, 1, 1000, SENT(100), SKIP_IDS(-3));
    expect_judgement(0, "spurious inferred seen-arriving");
    ck_assert_uint_eq(script_resend(0)->original_frame, late);
}

TEST(a_hole_filled_by_a_later_packet)
{
    handshake(TIMESTAMPS | AT_RECEIVER);
    send(101, 1001, 1000, SKIP_IDS(1));
    ack(101.1, 1);
    send(200, 1, 1000);
    expect_judgement(0, "genuine inferred never-passed");
}

TEST(what_a_silent_receiver_never_took_was_lost_past_the_capture)
{
    handshake(TIMESTAMPS | AT_RECEIVER);
    send_flight(100, 1, 2);
    send(900, 1, 1000);
    ack(900.1, 1001, ECHO(900));
    send(950, 1001, 1000);
    ack(950.1, 2001, ECHO(950));
    expect_verdicts("gg");
}

TEST(a_hole_that_stays_reported_is_a_loss)
{
    fast_retransmit(PLAIN);
    expect_judgement(0, "genuine inferred reported-missing");
}

TEST_LOOP(without_evidence_the_reason_is_given, 3)
{
    static const char *const reasons[] = {"unknown inferred one-way", "unknown inferred no-answer",
                                          "unknown inferred reset"};
    if (_i == 0)
        begin(PLAIN);
    else
        handshake(PLAIN);
    send(100, 1, 1000);
    send(400, 1, 1000);
    if (_i == 2)
        ack(450, 1, FLAGS(ET_TCP_RST));
    expect_judgement(0, reasons[_i]);
}

TEST_LOOP(a_probe_is_needless_where_acks_go_missing, 2)
{
    handshake(WITH_SACK);
    for (int64_t i = 0; i < 4; i++) {
        send(100 + 100 * (double)i, 1 + i * 1000, 1000);
        ack(150 + 100 * (double)i, 1001 + i * 1000);
    }
    send_flight(500, 4001, 2);
    send(800, 5001, 1000);
    ack(850, 6001, SKIP_IDS(2 * _i));
    expect_verdicts(_i ? "s" : "g");
}

TEST(a_jump_after_a_timeout_in_fast_recovery_releases_what_was_known_to_wait)
{
    handshake(NO_IP_IDS);
    send_flight(100, 1, 8);
    for (int i = 0; i < 6; i++)
        ack(152 + i, 1);
    send(157.1, 1, 1000);
    ack(207.1, 1001);
    send(500, 1001, 1000);
    ack(550, 8001);
    expect_verdicts("gg");
}
