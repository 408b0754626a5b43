/* What is a retransmission, and what only looks like one. */
#include "support/script.h"

TEST(only_the_old_part_of_a_longer_segment_is_resent)
{
    handshake(PLAIN);
    send(100, 1, 100);
    send(400, 1, 300, FLAGS(ET_TCP_FIN));
    send(1000, 301, 0, FLAGS(ET_TCP_FIN));
    ck_assert_uint_eq(script_resend(0)->length, 100);
    ck_assert_uint_eq(script_resend(0)->controls, 0);
    ck_assert_uint_eq(script_resend(1)->length, 0);
    ck_assert_uint_eq(script_resend(1)->controls, 1);
}

TEST(keep_alives_and_their_dsacks_are_set_aside)
{
    handshake(WITH_SACK);
    send(100, 1, 1000);
    ack(150, 1001);
    const uint64_t one_byte = send(60000, 1000, 1);
    ack(60050, 1001, SACK({1000, 1001}));
    const uint64_t empty = send(120000, 1000, 0);
    expect_role(one_byte, ET_ROLE_KEEP_ALIVE);
    expect_role(empty, ET_ROLE_KEEP_ALIVE);
    expect_anomalies(0);
}

TEST(a_keystroke_whose_ack_was_lost_is_no_keep_alive)
{
    handshake(AT_RECEIVER);
    send(100, 1, 1, FLAGS(ET_TCP_PSH));
    ack(100.1, 2);
    send(400, 1, 1, FLAGS(ET_TCP_PSH));
    expect_verdicts("s");
}

TEST_LOOP(a_window_probe_is_refused_or_taken, 2)
{
    handshake(PLAIN);
    send(100, 1, 1000);
    ack(150, 1001, WINDOW(0));
    const uint64_t probe = send(400, 1001, 1);
    ack(450, 1001 + _i);
    send(451, 1001 + _i, 1000);
    expect_role(probe, ET_ROLE_WINDOW_PROBE);
    expect_verdicts("");
    expect_anomalies(0);
}

static const struct {
    unsigned options;
    double ms;
    double sent;
    int skip_ids;
    et_role role;
} fillers[] = {
    {TIMESTAMPS | NO_IP_IDS, 300, 99, 0, ET_ROLE_LATE_ORIGINAL},
    {TIMESTAMPS | NO_IP_IDS, 110, 105, 0, ET_ROLE_RETRANSMISSION},
    {TIMESTAMPS | NO_IP_IDS, 300, 100, 0, ET_ROLE_LATE_ORIGINAL},
    {PLAIN, 300, 0, -3, ET_ROLE_LATE_ORIGINAL},
    {PLAIN, 110, 0, 0, ET_ROLE_RETRANSMISSION},
    {NO_IP_IDS, 140, 0, 0, ET_ROLE_LATE_ORIGINAL},
    {NO_IP_IDS, 160, 0, 0, ET_ROLE_RETRANSMISSION},
};

TEST_LOOP(tsval_ip_id_and_time_tell_what_fills_a_hole, ET_COUNT(fillers))
{
    handshake(AT_RECEIVER | fillers[_i].options);
    send(100, 1001, 1000, SKIP_IDS(1));
    ack(100.1, 1);
    send(101, 2001, 1000);
    const uint64_t filler =
        send(fillers[_i].ms, 1, 1000, SENT(fillers[_i].sent), SKIP_IDS(fillers[_i].skip_ids));
    expect_role(filler, fillers[_i].role);
}

TEST_LOOP(the_networks_copy_is_no_retransmission, 3)
{
    handshake(AT_RECEIVER | (unsigned[]){PLAIN, NO_IP_IDS, TIMESTAMPS | NO_IP_IDS}[_i]);
    send_flight(100, 1, 4);
    ack(103.1, 4001, ECHO(100));
    const uint64_t copy = send(108, 3001, 1000, SENT(103), SKIP_IDS(-1));
    expect_role(copy, ET_ROLE_NETWORK_COPY);
    expect_anomalies(1 << ET_ANOMALY_DUPLICATION);
}

static void lose_the_tail(unsigned options, int ids_per_pause, uint16_t flags)
{
    handshake(AT_RECEIVER | options);
    send(101, 1, 1000, SKIP_IDS(ids_per_pause));
    ack(101.1, 1001);
    send(400, 1001, 1000, SKIP_IDS(2), FLAGS(flags));
    ack(400.1, 2001);
    send(450, 2001, 1000);
    send(451, 3001, 1000);
}

TEST(a_lost_tail_shows_by_the_ids_that_it_took)
{
    lose_the_tail(PLAIN, 0, 0);
    expect_verdicts("gg");
}

TEST_LOOP(a_counter_that_others_may_share_shows_no_lost_tail, 2)
{
    lose_the_tail(_i ? HIGH_TTL : PLAIN, _i ? 0 : 40, ET_TCP_PSH);
    expect_verdicts("");
}

TEST_LOOP(a_lone_full_segment_after_a_silence_is_a_timeouts, 2)
{
    lose_the_tail(NO_IP_IDS, 0, _i ? ET_TCP_PSH : 0);
    expect_verdicts(_i ? "" : "gg");
}

TEST(a_slow_link_is_no_run_of_timeouts)
{
    handshake(AT_RECEIVER | NO_IP_IDS);
    for (int i = 1; i < 6; i++) {
        send(400 * i, 1000 * i - 999, 1000);
        ack(400 * i + 0.1, 1000 * i + 1);
    }
    expect_verdicts("");
}

TEST(a_gap_in_the_capture_is_flagged)
{
    handshake(PLAIN);
    send(100, 1, 1000);
    send(102, 2001, 1000, SKIP_IDS(1));
    ack(152, 3001);
    expect_anomalies(1 << ET_ANOMALY_CAPTURE_GAP);
    ck_assert_uint_eq(script_sender()->goodput_bytes, 3000);
}

TEST(data_from_before_the_capture_is_no_gap)
{
    begin(PLAIN);
    send(0, 5001, 1000);
    ack(10, 1001);
    ack(11, 2001);
    send(300, 2001, 1000);
    ack(350, 3001);
    expect_anomalies(0);
    ck_assert_int_eq(script_resend(0)->seq, -2999);
    expect_judgement(0, "genuine inferred in-time");
}

TEST_LOOP(the_handshake_shows_the_vantage_point, 3)
{
    static const et_vantage vantages[] = {ET_VANTAGE_SENDER, ET_VANTAGE_MIDDLE,
                                          ET_VANTAGE_RECEIVER};
    handshake((unsigned[]){PLAIN, IN_THE_MIDDLE, AT_RECEIVER}[_i]);
    ck_assert_int_eq(script_sender()->vantage, vantages[_i]);
    ck_assert_int_eq(script_flow()->directions[ET_SERVER].vantage, vantages[2 - _i]);
}

TEST(round_trips_follow_karns_rule)
{
    handshake(PLAIN);
    send(100, 1, 1000);
    const uint64_t timed = ack(170, 1001);
    send(200, 1001, 1000);
    send(500, 1001, 1000);
    const uint64_t ambiguous = ack(510, 2001);
    ck_assert_int_eq(script_frame(timed)->rtt, 70 * ET_MILLISECOND);
    ck_assert_int_eq(script_frame(ambiguous)->rtt, 0);
}

TEST(a_segment_that_waited_behind_a_long_hole_gives_no_rtt_sample)
{
    handshake(PLAIN | AT_RECEIVER);
    send(100, 1, 1000);
    ack(100.1, 1001);
    send(103, 3001, 1000);
    ack(103.1, 1001);
    send(400, 1001, 1000);
    ack(400.1, 2001);
    send(450, 2001, 1000);
    const uint64_t filled = ack(450.1, 4001);
    ck_assert_int_eq(script_frame(filled)->rtt, 0);
}

TEST(a_segment_from_its_revealers_tick_is_no_resend)
{
    handshake(TIMESTAMPS | WITH_SACK | NO_IP_IDS | AT_RECEIVER);
    send(100, 1, 1000, SENT(75));
    ack(100.1, 1001, ECHO(75));
    send(104, 2001, 1000, SENT(75));
    ack(104.1, 1001, SACK({2001, 3001}));
    const uint64_t late = send(180, 1001, 1000, SENT(75));
    ack(180.1, 3001);
    expect_role(late, ET_ROLE_LATE_ORIGINAL);
}

TEST(a_resend_that_was_lost_too_does_not_make_other_resends_look_early)
{
    handshake(NO_IP_IDS | IN_THE_MIDDLE);
    for (int64_t i = 0; i < 40; i++) {
        const double now = 100 + 10 * (double)i;
        if (i != 1 && i != 25)
            send(now, 1 + i * 1000, 1000);
        if (i == 8 || i == 20)
            send(now + 5, 1001, 1000);
        if (i == 32)
            send(now + 5, 25001, 1000);
    }
    ack(520, 40001);
    ck_assert_uint_eq(script_sender()->late_originals, 0);
}

TEST(a_segment_that_was_sent_before_the_last_ack_is_no_timeouts)
{
    handshake(TIMESTAMPS | NO_IP_IDS | IN_THE_MIDDLE);
    send(60, 1, 1000, ECHO(25));
    ack(85, 1001, ECHO(60));
    send(500, 1001, 1000, SENT(61));
    ack(525, 2001, ECHO(61));
    send(560, 2001, 1000, SENT(62));
    ack(585, 3001, ECHO(62));
    expect_verdicts("");
}
