/* The scenarios of RFC 4138, appendix A. Segment n is bytes n000 to n999, plus one. */
#include "support/script.h"

static void segment(double ms, int64_t number)
{
    send(ms, number * 1000 + 1, 1000);
}

static void expects(double ms, int64_t number)
{
    ack(ms, number * 1000 + 1);
}

static void send_through_11(unsigned options)
{
    handshake(options);
    send_flight(60, 1, 10);
    expects(114, 5);
    segment(114.1, 10);
    expects(115, 6);
    segment(115.1, 11);
}

TEST_LOOP(a_1_a_delay_spike, 2)
{
    send_through_11(_i ? WITH_SACK : PLAIN);
    segment(500, 6);
    expects(600, 7);
    segment(600.1, 12);
    segment(600.2, 13);
    expects(601, 8);
    expect_on_episode(0, ET_DETECTOR_FRTO, "spurious 3b");
    expect_on_copy(0, ET_DETECTOR_FRTO, "spurious 3b");
    expect_verdicts("s");
}

/* The timeout falls in a recovery that a fast retransmit opened, which only Reno may probe. */
TEST(a_2_a_lost_retransmission)
{
    send_through_11(PLAIN);
    expects(117, 6);
    expects(118, 6);
    expects(164, 6);
    segment(164.1, 6);
    expects(165, 6);
    segment(165.1, 12);
    expects(215, 6);
    segment(215.1, 13);
    segment(600, 6);
    expects(650, 9);
    segment(650.1, 14);
    segment(650.2, 15);
    expects(700, 9);
    expect_trigger(1, ET_TRIGGER_TIMEOUT);
    expect_on_copy(1, ET_DETECTOR_FRTO, "not_spurious 3a");
    expect_on_copy(0, ET_DETECTOR_FRTO, "not_applicable");
    expect_verdicts("gg");
}

TEST(a_3_an_outage)
{
    send_through_11(PLAIN);
    expects(164, 6);
    segment(500, 6);
    expects(550, 7);
    segment(550.1, 12);
    segment(550.2, 13);
    expects(600, 7);
    expect_on_episode(0, ET_DETECTOR_FRTO, "not_spurious 3a");
    expect_verdicts("g");
}

TEST_LOOP(a_4_a_delay_with_reordering_fools_only_the_basic_form, 2)
{
    const et_range eight = _i ? (et_range){8001, 9001} : (et_range){0};
    send_through_11(_i ? WITH_SACK : PLAIN);
    segment(500, 6);
    ack(600, 6001, SACK(eight));
    ack(601, 7001, SACK(eight));
    segment(601.1, 12);
    segment(601.2, 13);
    expects(602, 9);
    expect_on_episode(0, ET_DETECTOR_FRTO, _i ? "spurious 3b" : "not_spurious 2a");
}

TEST(an_ack_for_everything_falls_back)
{
    send_through_11(PLAIN);
    segment(500, 6);
    expects(550, 12);
    expect_on_episode(0, ET_DETECTOR_FRTO, "not_spurious 2a");
}

TEST(an_ack_for_part_of_the_retransmission_falls_back)
{
    send_through_11(PLAIN);
    segment(500, 6);
    ack(550, 6501);
    expect_on_episode(0, ET_DETECTOR_FRTO, "not_spurious 2a");
}

TEST_LOOP(the_sack_form_falls_back_on_new_data_or_no_news, 2)
{
    send_through_11(WITH_SACK);
    segment(500, 6);
    expects(550, 7);
    segment(550.1, 12);
    ack(600, 7001, SACK(_i ? (et_range){12001, 13001} : (et_range){0}));
    expect_on_episode(0, ET_DETECTOR_FRTO, "not_spurious 3a");
}

TEST(after_go_back_n_a_second_ack_proves_nothing)
{
    send_through_11(PLAIN);
    segment(500, 6);
    expects(550, 7);
    segment(550.1, 7);
    expects(600, 8);
    expect_on_episode(0, ET_DETECTOR_FRTO, "not_applicable");
}

TEST(another_timeout_restarts_it)
{
    send_through_11(PLAIN);
    segment(500, 6);
    expects(510, 6);
    segment(1300, 6);
    expects(1400, 7);
    segment(1400.1, 12);
    expects(1401, 8);
    expect_on_episode(0, ET_DETECTOR_FRTO, "spurious 3b");
    expect_on_copy(0, ET_DETECTOR_FRTO, "not_applicable");
}

TEST_LOOP(it_waits_for_two_acks, 2)
{
    send_through_11(PLAIN);
    segment(500, 6);
    if (_i)
        expects(550, 7);
    expect_on_episode(0, ET_DETECTOR_FRTO, _i ? "undecided 3" : "undecided 2");
}

TEST(the_second_ack_counts_even_after_the_episode_has_ended)
{
    handshake(PLAIN);
    segment(100, 0);
    segment(500, 0);
    segment(501, 1);
    expects(550, 1);
    segment(550.1, 2);
    expects(551, 2);
    expect_on_episode(0, ET_DETECTOR_FRTO, "spurious 3b");
}
