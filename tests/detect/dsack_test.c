/* The examples of RFC 2883, sections 4 and 5, judged by RFC 3708. */
#include "support/script.h"

/* Leaves all below `seq` acknowledged. */
static void start_at(int64_t seq)
{
    handshake(WITH_SACK);
    for (int64_t at = 1; at < seq; at += 500 - at % 500)
        send(51, at, (uint32_t)(500 - at % 500));
    ack(101, seq);
}

static void send_halves(int64_t from, int64_t to)
{
    for (int64_t seq = from; seq < to; seq += 500)
        send(110 + (double)(seq - from) / 500, seq, 500);
}

TEST(example_1_a_whole_duplicate)
{
    start_at(3000);
    send_halves(3000, 4000);
    send(500, 3000, 500);
    const uint64_t report = ack(550, 4000, SACK({3000, 3500}), SKIP_IDS(2));
    ck_assert(script_frame(report)->has_dsack);
    expect_on_episode(0, ET_DETECTOR_DSACK, "not_spurious A.1");
    expect_verdicts("s");
    expect_cause(0, ET_CAUSE_ACK_LOSS);
}

TEST(example_2_beside_an_ordinary_block)
{
    start_at(3000);
    send_halves(3000, 5000);
    send(500, 3000, 500);
    ack(550, 4000, SACK({3000, 3500}, {4500, 5000}));
    expect_on_episode(0, ET_DETECTOR_DSACK, "not_spurious A.1");
    expect_verdicts("s");
}

TEST(example_3_a_duplicate_above_the_ack)
{
    start_at(3500);
    send_halves(3500, 5500);
    ack(160, 4000);
    ack(162, 4000, SACK({4500, 5000}));
    const uint64_t plain = ack(163, 4000, SACK({4500, 5500}));
    const uint64_t report = ack(164, 4000, SACK({5000, 5500}, {4500, 5500}));
    send(165, 4000, 500);
    ack(215, 5500);
    ck_assert(!script_frame(plain)->has_dsack);
    ck_assert(script_frame(report)->has_dsack);
    expect_on_episode(0, ET_DETECTOR_DSACK, "not_applicable A.4");
    expect_anomalies(1 << ET_ANOMALY_DUPLICATION);
}

TEST(example_4_half_a_retransmission)
{
    start_at(1000);
    send_halves(1000, 2500);
    ack(162, 1000, SACK({2000, 2500}));
    send(175, 1000, 1000);
    ack(180, 1500, SACK({2000, 2500}));
    ack(225, 2500, SACK({1000, 1500}));
    expect_on_episode(0, ET_DETECTOR_DSACK, "undecided B.2");
    expect_verdicts("g");
    expect_anomalies(0);
}

TEST(example_5_only_the_first_piece_is_reported)
{
    start_at(1000);
    send_halves(1000, 3500);
    ack(164, 1000, SACK({3000, 3500}));
    send(175, 1000, 1500);
    ack(180, 1500, SACK({3000, 3500}));
    ack(181, 1500, SACK({2000, 2500}, {3000, 3500}));
    const uint64_t report = ack(225, 2500, SACK({1000, 1500}, {3000, 3500}));
    ck_assert(script_frame(report)->has_dsack);
    expect_on_copy(0, ET_DETECTOR_DSACK, "undecided B.2");
    expect_verdicts("g");
}

TEST(example_6_a_piece_inside_the_second_block)
{
    start_at(1000);
    send_halves(1000, 4000);
    ack(165, 1000, SACK({3500, 4000}));
    send(175, 1000, 500);
    send(176, 1500, 1500);
    ack(180, 1000, SACK({1500, 2000}, {3500, 4000}));
    const uint64_t plain = ack(181, 1000, SACK({2500, 3000}, {1500, 2000}, {3500, 4000}));
    const uint64_t report = ack(226, 1000, SACK({1500, 2000}, {1500, 3000}, {3500, 4000}));
    ck_assert(!script_frame(plain)->has_dsack);
    ck_assert(script_frame(report)->has_dsack);
    expect_on_copy(1, ET_DETECTOR_DSACK, "undecided B.2");
    expect_verdicts("gg");
}

TEST(section_5_1_replication_by_the_network)
{
    start_at(500);
    send_halves(500, 1500);
    ack(160, 1000);
    ack(161, 1500);
    const uint64_t report = ack(162, 1500, SACK({1000, 1500}));
    ck_assert_uint_eq(script_sender()->duplication_frame, report);
    expect_verdicts("");
}

TEST(section_5_2_reordering)
{
    start_at(1000);
    send_halves(1000, 3000);
    ack(161, 1000, SACK({1500, 2000}));
    ack(162, 1000, SACK({1500, 2500}));
    ack(163, 1000, SACK({1500, 3000}));
    send(163.1, 1000, 500);
    ack(170, 3000);
    ack(213, 3000, SACK({1000, 1500}));
    expect_on_episode(0, ET_DETECTOR_DSACK, "spurious B.1");
    expect_judgement(0, "spurious proven dsack");
    expect_cause(0, ET_CAUSE_REORDERING);
    ck_assert_uint_eq(script_judgement(0)->reorder_length, 3);
}

TEST(section_5_3_ack_loss)
{
    start_at(500);
    send_halves(500, 2500);
    send(500, 500, 500);
    ack(550, 2500, SACK({500, 1000}), SKIP_IDS(4));
    expect_on_episode(0, ET_DETECTOR_DSACK, "not_spurious A.1");
    expect_cause(0, ET_CAUSE_ACK_LOSS);
}

TEST_LOOP(section_5_4_an_early_timeout, 2)
{
    start_at(500);
    send_halves(500, 2500);
    send(500, 500, 500);
    ack(600, 1000);
    send(600.1, 1000, 500);
    ack(601, 1500);
    ack(602, 2000);
    ack(603, 2500);
    ack(604, 2500, SACK({500, 1000}));
    if (_i)
        ack(650, 2500, SACK({1000, 1500}));
    expect_on_episode(0, ET_DETECTOR_DSACK, _i ? "spurious B.1" : "undecided B.2");
    expect_on_copy(0, ET_DETECTOR_DSACK, "spurious B.1");
    expect_verdicts("ss");
    expect_cause(0, ET_CAUSE_DELAY);
    expect_cause(1, ET_CAUSE_DELAY);
}

TEST(bytes_resent_twice_stop_it_and_one_report_counts_for_the_last_copy)
{
    start_at(500);
    send_halves(500, 1000);
    send(500, 500, 500);
    send(600, 500, 500);
    ack(650, 1000);
    ack(651, 1000, SACK({500, 1000}));
    expect_on_episode(0, ET_DETECTOR_DSACK, "not_spurious A.3");
    expect_verdicts("gs");
}

TEST(a_missing_report_ends_at_b_2_once_later_data_is_acknowledged)
{
    start_at(500);
    send_halves(500, 1000);
    send(500, 500, 500);
    ack(550, 1000);
    send(551, 1000, 500);
    ack(601, 1500);
    expect_on_episode(0, ET_DETECTOR_DSACK, "not_spurious B.2");
}

TEST(a_reordered_ack_with_blocks_below_snd_una_is_no_dsack)
{
    start_at(500);
    send_halves(500, 2000);
    ack(162, 2000);
    const uint64_t late = ack(163, 500, SACK({1000, 1500}));
    ck_assert(!script_frame(late)->has_dsack);
    expect_anomalies(0);
}

TEST(a_block_equal_to_the_second_is_a_dsack)
{
    start_at(500);
    send_halves(500, 1500);
    const uint64_t report = ack(161, 500, SACK({1000, 1500}, {1000, 1500}));
    ck_assert(script_frame(report)->has_dsack);
}

TEST(a_block_that_begins_at_the_ack_is_no_dsack)
{
    start_at(500);
    send_halves(500, 1500);
    const uint64_t odd = ack(161, 500, SACK({500, 1000}));
    ck_assert(!script_frame(odd)->has_dsack);
}
