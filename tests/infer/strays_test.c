#include "support/script.h"

static void go_on_cleanly(void)
{
    send_flight(200, 1001, 3);
    ack(252, 4001);
    expect_verdicts("");
    expect_anomalies(0);
}

TEST_LOOP(one_segment_far_off_spoils_nothing, 2)
{
    handshake(PLAIN);
    send(100, 1, 1000);
    ack(150, 1001);
    const uint64_t stray = send(160, _i ? 5000000 : -3000, 1000);
    go_on_cleanly();
    expect_role(stray, ET_ROLE_STRAY);
}

TEST(nor_does_one_ack)
{
    handshake(PLAIN);
    send(100, 1, 1000);
    ack(150, 1001);
    ack(160, 5000000);
    go_on_cleanly();
}

TEST(a_second_packet_confirms_a_long_gap_in_the_capture)
{
    handshake(PLAIN);
    send(100, 1, 1000);
    ack(150, 1001);
    send_flight(900, 5000001, 2);
    ack(951, 5002001);
    send(952, 5002001, 1000);
    send(1300, 5002001, 1000);
    ack(1350, 5003001);
    expect_verdicts("g");
    expect_anomalies(1 << ET_ANOMALY_CAPTURE_GAP);
}

TEST(acks_merged_ahead_of_their_data_invent_nothing)
{
    handshake(PLAIN);
    for (int i = 1; i <= 3; i++)
        ack(100, 1 + i * 1000);
    send_flight(100, 1, 3);
    expect_verdicts("");
    expect_anomalies(0);
}

TEST(keep_alives_are_known_without_acks)
{
    begin(PLAIN);
    send(0, 1, 1000, FLAGS(ET_TCP_PSH));
    const uint64_t probe = send(45000, 1000, 1);
    expect_role(probe, ET_ROLE_KEEP_ALIVE);
}

TEST(a_keep_alives_dsack_counts_against_no_retransmission)
{
    handshake(WITH_SACK);
    send(100, 1, 1, FLAGS(ET_TCP_PSH));
    send(400, 1, 1, FLAGS(ET_TCP_PSH));
    ack(450, 2);
    send(45000, 1, 1);
    ack(45050, 2, SACK({1, 2}));
    expect_verdicts("g");
}

TEST(resends_whose_originals_fell_in_a_gap_give_no_rtt)
{
    handshake(NO_IP_IDS);
    send(100, 1, 1000);
    ack(150, 1001);
    for (int64_t i = 0; i < 4; i++) {
        ack(1000 + 10 * (double)i, 50001 + i * 1000);
        send(1000.1 + 10 * (double)i, 50001 + i * 1000, 1000);
    }
    ck_assert_int_gt(script_sender()->rtt.min, 45 * ET_MILLISECOND);
}

TEST(ids_that_a_gap_in_the_capture_took_are_no_lost_tail)
{
    handshake(PLAIN);
    for (int64_t i = 0; i < 6; i++) {
        send(100 + 60 * (double)i, 1 + i * 1000, 1000);
        ack(150 + 60 * (double)i, 1001 + i * 1000);
    }
    send(1000, 9001, 1000, SKIP_IDS(12));
    ack(1050, 10001);
    send_flight(1051, 10001, 3);
    ack(1110, 13001);
    expect_verdicts("");
}
