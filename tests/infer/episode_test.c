/* Episodes and their triggers. */
#include "support/script.h"

TEST(an_episode_lasts_until_its_flight_is_acknowledged)
{
    handshake(PLAIN);
    send_flight(100, 1, 6);
    ack(151, 1);
    ack(153, 1);
    ack(154, 1);
    send(154.1, 1, 1000);
    ack(155, 1);
    ack(204, 2001);
    send(204.1, 2001, 1000);
    const uint64_t end = ack(254, 6001);
    send_flight(255, 6001, 2);
    send(700, 6001, 1000);
    const et_episode *first = script_episode(0);
    ck_assert_int_eq(first->trigger, ET_TRIGGER_FAST);
    ck_assert_uint_eq(first->dupacks, 3);
    ck_assert_uint_eq(first->total_dupacks, 4);
    ck_assert_uint_eq(first->last_frame, end);
    ck_assert_uint_eq(first->first_ack.acked, 2000);
    ck_assert_uint_eq(first->flight_after, 2000);
    ck_assert(first->is_complete);
    expect_trigger(1, ET_TRIGGER_RECOVERY);
    expect_trigger(2, ET_TRIGGER_TIMEOUT);
    ck_assert_uint_eq(script_resend(2)->episode, 1);
}

TEST(backed_off_timeouts_share_an_episode)
{
    handshake(PLAIN);
    send_flight(100, 1, 2);
    send(400, 1, 1000);
    send(1000, 1, 1000);
    send(2200, 1, 1000);
    expect_trigger(2, ET_TRIGGER_TIMEOUT);
    ck_assert_uint_eq(script_flow()->episodes.count, 1);
    ck_assert_uint_eq(script_episode(0)->timeouts, 3);
}

TEST_LOOP(a_timer_that_beats_the_third_duplicate_is_a_fast_timeout, 2)
{
    handshake(PLAIN);
    send_flight(100, 1, 4);
    ack(151, 1);
    ack(152, 1);
    send(400, 1, 1000);
    if (_i)
        ack(401, 1);
    ack(450, 4001);
    expect_trigger(0, ET_TRIGGER_TIMEOUT);
    ck_assert_int_eq(script_episode_judgement(0)->is_fast_timeout, _i);
}

/* RFC 8985's example: the last three of four segments are lost, and one of them again. */
TEST(a_tail_loss_probe_and_then_rack)
{
    handshake(WITH_SACK);
    send_flight(100, 1, 4);
    ack(150, 1001);
    send(250, 3001, 1000);
    ack(300, 1001, SACK({3001, 4001}));
    send(300.1, 1001, 1000);
    send(300.2, 2001, 1000);
    ack(350.2, 1001, SACK({2001, 4001}));
    send(350.3, 1001, 1000);
    ack(400.3, 4001);
    expect_trigger(0, ET_TRIGGER_PROBE);
    expect_trigger(1, ET_TRIGGER_FAST);
    expect_trigger(2, ET_TRIGGER_RECOVERY);
    expect_trigger(3, ET_TRIGGER_RECOVERY);
    expect_verdicts("gggg");
    expect_on_episode(0, ET_DETECTOR_FRTO, "not_applicable");
}

TEST_LOOP(rack_waits_no_longer_than_a_round_trip, 2)
{
    handshake(WITH_SACK);
    send_flight(100, 1, 2);
    ack(151, 1, SACK({1001, 2001}));
    send(_i ? 400 : 190, 1, 1000);
    expect_trigger(0, _i ? ET_TRIGGER_TIMEOUT : ET_TRIGGER_FAST);
}

TEST(duplicates_can_set_off_a_fast_retransmit)
{
    handshake(TIMESTAMPS);
    send_flight(100, 1, 3);
    ack(150, 1001, ECHO(100));
    ack(150.1, 1001);
    ack(150.2, 1001);
    ack(150.3, 1001);
    send(150.4, 1001, 1000);
    ack(151, 2001, ECHO(101));
    expect_trigger(0, ET_TRIGGER_FAST);
    expect_cause(0, ET_CAUSE_DUPLICATION);
}

TEST(rfc_5681_counts_no_ack_that_changes_the_window)
{
    handshake(PLAIN);
    send_flight(100, 1, 2);
    const uint64_t update = ack(151, 1, WINDOW(61000));
    const uint64_t duplicate = ack(152, 1, WINDOW(61000));
    ck_assert(!script_frame(update)->is_duplicate_ack);
    ck_assert(script_frame(duplicate)->is_duplicate_ack);
}

TEST(go_back_n_is_one_episode_at_the_receiver_too)
{
    handshake(TIMESTAMPS | AT_RECEIVER);
    send_flight(600, 1, 3);
    ack(602.1, 3001, ECHO(600));
    send(603, 1, 1000, SENT(900));
    send(660, 1001, 1000, SENT(960));
    send(661, 2001, 1000, SENT(961));
    ck_assert_uint_eq(script_flow()->episodes.count, 1);
    expect_verdicts("sss");
    expect_cause(2, ET_CAUSE_DELAY);
}

TEST(a_probe_that_beats_a_delayed_ack_is_a_matter_of_delay)
{
    handshake(WITH_SACK);
    send_flight(100, 1, 3);
    ack(151, 2001);
    send(200, 2001, 1000);
    ack(250, 3001, SACK({2001, 3001}));
    expect_cause(0, ET_CAUSE_DELAY);
}

TEST(a_probe_is_known_at_the_receiver_by_its_haste)
{
    handshake(WITH_SACK | AT_RECEIVER);
    send_flight(100, 1, 2);
    ack(101.1, 2001);
    send(160, 1001, 1000);
    expect_trigger(0, ET_TRIGGER_PROBE);
    expect_cause(0, ET_CAUSE_DELAY);
}

TEST(a_stall_delivers_backed_off_timeouts_together)
{
    handshake(TIMESTAMPS | AT_RECEIVER);
    send_flight(2000, 1, 2);
    ack(2001.1, 2001, ECHO(2000));
    send(2002, 1, 1000, SENT(2300));
    send(2003, 1, 1000, SENT(2900));
    expect_trigger(1, ET_TRIGGER_TIMEOUT);
}

TEST(a_sack_for_the_end_of_the_resent_bytes_shows_reordering)
{
    handshake(WITH_SACK);
    send(100, 1, 100);
    send(101, 101, 0, FLAGS(ET_TCP_FIN));
    ack(151, 1, SACK({101, 102}));
    send(151.1, 1, 100, FLAGS(ET_TCP_FIN));
    ack(152, 102);
    expect_cause(0, ET_CAUSE_REORDERING);
}

TEST(a_probe_that_queued_behind_its_original_is_still_a_probe)
{
    handshake(TIMESTAMPS | WITH_SACK | AT_RECEIVER);
    send(1000, 1, 1000, SENT(100));
    send(1008, 1001, 1000, SENT(100));
    ack(1008.1, 2001, ECHO(100));
    send(1016, 1001, 1000, SENT(300));
    ack(1016.1, 2001, SACK({1001, 2001}));
    expect_trigger(0, ET_TRIGGER_PROBE);
}
