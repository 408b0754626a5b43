#include "support/script.h"

/* Without IP IDs or timestamps, real duplicate ACKs and resends equal their copies bit for bit. */
static void lose_one_on_a_lan(void)
{
    for (int i = 0; i < 4; i++)
        send(100 + i * 0.01, 1 + i * 1000, 1000);
    for (int i = 0; i < 3; i++)
        ack(100.1 + i * 0.01, 1);
    send(100.14, 1, 1000);
    ack(100.25, 4001);
}

TEST_LOOP(a_mirror_port_hides_neither_resends_nor_duplicate_acks, 4)
{
    handshake((_i & 1 ? MIRRORED : PLAIN) | (_i & 2 ? NO_IP_IDS : PLAIN));
    lose_one_on_a_lan();
    ck_assert_uint_eq(script_flow()->retransmissions.count, 1);
    ck_assert_uint_eq(script_episode(0)->dupacks, 3);
    ck_assert_uint_eq(script_sender()->capture_copies, _i & 1 ? 7 : 0);
    expect_anomalies(0);
}

TEST(mirroring_may_begin_mid_flow)
{
    handshake(NO_IP_IDS);
    for (int i = 0; i < 12; i++) {
        send(100 + i, 1 + i * 1000, 1000);
        repeat(100.005 + i);
    }
    expect_verdicts("");
    expect_anomalies(0);
    ck_assert_uint_eq(script_sender()->capture_copies, 12);
}

TEST(a_second_tap_may_lag_by_a_whole_queue)
{
    handshake(PLAIN);
    send(50.01, 1, SKIP_IDS(-1), TAP(2));
    send_flight(100, 1, 20);
    for (int i = 0; i < 20; i++)
        send(130 + i, 1 + i * 1000, 1000, SKIP_IDS(i - 20), TAP(2));
    send(600, 1, 1000);
    send(600.1, 1, 1000, SKIP_IDS(-1), TAP(2));
    ck_assert_uint_eq(script_sender()->capture_copies, 22);
    ck_assert_uint_eq(script_flow()->retransmissions.count, 1);
}

TEST(a_resend_that_takes_another_link_is_kept)
{
    handshake(NO_IP_IDS);
    send(100, 1, 1000);
    send(400, 1, 1000, TAP(2));
    ck_assert_uint_eq(script_flow()->retransmissions.count, 1);
}

TEST(each_syn_draws_a_syn_ack_of_its_own)
{
    begin(NO_IP_IDS);
    send(0, 0, FLAGS(ET_TCP_SYN));
    send(1000, 0, FLAGS(ET_TCP_SYN));
    ack(1200, 1, FLAGS(ET_TCP_SYN));
    ack(1200.01, 1, FLAGS(ET_TCP_SYN));
    ck_assert_uint_eq(script_flow()->retransmissions.count, 2);
    expect_verdict(0, ET_VERDICT_SPURIOUS);
}

TEST(a_host_that_logs_one_packet_at_three_hooks_is_no_path_that_duplicates)
{
    begin(PLAIN);
    send(0, 0, FLAGS(ET_TCP_SYN));
    send(0, 0, FLAGS(ET_TCP_SYN), SKIP_IDS(-1), TAP(2));
    send(0, 0, FLAGS(ET_TCP_SYN), SKIP_IDS(-1));
    ack(50, 1, FLAGS(ET_TCP_SYN));
    send_flight(51, 1, 5);
    ack(101, 5001);
    ck_assert_uint_eq(script_sender()->capture_copies, 2);
    expect_anomalies(0);
}
