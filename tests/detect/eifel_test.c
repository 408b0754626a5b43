/* RFC 3522 and its safe variant. */
#include "support/script.h"

static const struct {
    int echo;
    bool has_dsack;
    bool had_dsack;
    bool covers_all;
    const char *basic;
    const char *safe;
} vectors[] = {
    {100, false, false, false, "spurious 6", "spurious 6"},
    {100, false, false, true, "not_spurious 5", "not_spurious 5"},
    {100, false, true, true, "spurious 6", "spurious 6"},
    {100, true, false, false, "not_spurious 5", "not_spurious 5"},
    {100, true, true, true, "not_spurious 5", "not_spurious 5"},
    {90, false, false, false, "spurious 6", "not_spurious 4'"},
    {110, false, true, false, "spurious 6", "not_spurious 4'"},
    {299, false, false, false, "spurious 6", "not_spurious 4'"},
    {300, false, false, false, "not_spurious 4", "not_spurious 4'"},
    {300, true, true, true, "not_spurious 4", "not_spurious 4'"},
    {301, false, false, false, "not_spurious 4", "not_spurious 4'"},
};

TEST_LOOP(every_way_through_steps_4_and_5, 2 * ET_COUNT(vectors))
{
    const size_t row = (size_t)_i / 2;
    handshake(TIMESTAMPS | WITH_SACK | (_i % 2 ? NEAR_WRAP : 0));
    send(51, 1, 1000);
    ack(98, 1001, ECHO(51));
    if (vectors[row].had_dsack)
        ack(99, 1001, SACK({1, 1001}));
    send(100, 1001, 1000);
    send(110, 2001, 1000);
    send(300, 1001, 1000);
    const int64_t acked = vectors[row].covers_all ? 3001 : 2001;
    if (vectors[row].has_dsack)
        ack(400, acked, ECHO(vectors[row].echo), SACK({1001, 2001}));
    else
        ack(400, acked, ECHO(vectors[row].echo));
    expect_on_episode(0, ET_DETECTOR_EIFEL, vectors[row].basic);
    expect_on_episode(0, ET_DETECTOR_EIFEL_SAFE, vectors[row].safe);
    expect_on_copy(0, ET_DETECTOR_EIFEL, vectors[row].basic);
    expect_on_copy(0, ET_DETECTOR_EIFEL_SAFE, vectors[row].safe);
}

TEST(a_second_timeout_keeps_retransmit_ts)
{
    handshake(TIMESTAMPS);
    send_flight(100, 1, 2);
    send(400, 1, 1000);
    send(1000, 1, 1000);
    ack(1100, 1001, ECHO(400));
    expect_on_episode(0, ET_DETECTOR_EIFEL, "not_spurious 4");
    expect_on_copy(0, ET_DETECTOR_EIFEL, "not_spurious 4");
    expect_on_copy(1, ET_DETECTOR_EIFEL, "spurious 6");
}

TEST(only_the_first_acceptable_ack_is_judged)
{
    handshake(TIMESTAMPS);
    send_flight(100, 1, 3);
    send(400, 1, 1000);
    ack(420, 1, ECHO(50));
    const uint64_t first = ack(450, 1001, ECHO(400));
    ack(451, 2001, ECHO(101));
    expect_on_episode(0, ET_DETECTOR_EIFEL, "not_spurious 4");
    ck_assert_uint_eq(script_episode_detection(ET_DETECTOR_EIFEL, 0).frame, first);
}

TEST(a_fast_retransmit_yields_dupacks_plus_one)
{
    handshake(TIMESTAMPS);
    send_flight(100, 1, 5);
    ack(151, 1);
    ack(152, 1);
    ack(153, 1);
    send(153.1, 1, 1000);
    ack(155, 4001, ECHO(100));
    ck_assert_str_eq(script_last_step(ET_DETECTOR_EIFEL), "SpuriousRecovery = dupacks + 1 = 4");
}

TEST(an_echo_says_nothing_of_bytes_beyond_the_left_edge)
{
    handshake(TIMESTAMPS);
    send_flight(100, 1, 3);
    send(400, 1, 1000);
    send(405, 1001, 1000);
    ack(460, 2001, ECHO(400));
    expect_on_copy(1, ET_DETECTOR_EIFEL, "not_applicable");
    expect_on_copy(1, ET_DETECTOR_EIFEL_SAFE, "not_applicable");
    expect_verdicts("gg");
}

TEST(without_an_ack_it_is_undecided)
{
    handshake(TIMESTAMPS);
    send(100, 1, 1000);
    send(400, 1, 1000);
    expect_on_episode(0, ET_DETECTOR_EIFEL, "undecided 3");
    expect_on_episode(0, ET_DETECTOR_EIFEL_SAFE, "undecided 3");
}

TEST(the_safe_variant_needs_the_original)
{
    handshake(TIMESTAMPS | AT_RECEIVER);
    send(100, 1001, 1000);
    ack(100.1, 1);
    send(400, 1, 1000);
    ack(400.1, 2001, ECHO(400));
    expect_on_episode(0, ET_DETECTOR_EIFEL, "not_spurious 4");
    expect_on_episode(0, ET_DETECTOR_EIFEL_SAFE, "not_applicable");
}
