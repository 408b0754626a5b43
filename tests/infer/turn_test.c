/* Which copy drew which ACK, where order and timing are all there is to go by. */
#include "support/script.h"

TEST(a_quick_run_of_window_updates_is_drawn_by_nothing)
{
    handshake(PLAIN);
    send_flight(100, 1, 4);
    send_flight(104, 4001, 2);
    for (int i = 0; i < 5; i++)
        ack(151 + i, 1);
    send(155.1, 1, 1000);
    ack(205.1, 6001, WINDOW(20000));
    for (int i = 1; i <= 2; i++)
        ack(205.1 + i * 0.3, 6001, WINDOW(20000 + i * 4096));
    expect_verdicts("g");
}

/* The queue is long, so that a round trip of the empty path has passed by the first partial ACK. */
TEST(duplicate_acks_to_come_show_that_the_copy_was_still_queued)
{
    handshake(PLAIN);
    send_flight(100, 1, 16);
    for (int i = 0; i < 3; i++)
        ack(160 + i * 10, 1);
    send(180.1, 1, 1000);
    for (int i = 3; i < 8; i++)
        ack(160 + i * 10, 1);
    ack(235, 9001);
    for (int i = 0; i < 3; i++)
        ack(250 + i * 10, 9001);
    send(270.1, 9001, 1000);
    send(271, 16001, 1000);
    for (int i = 3; i < 7; i++)
        ack(250 + i * 10, 9001);
    ack(325, 16001);
    ack(335, 17001);
    expect_verdicts("sg");
}

TEST(a_probe_whose_ack_was_lost_with_the_others_was_needless)
{
    handshake(WITH_SACK);
    send_flight(100, 1, 3);
    send(300, 2001, 1000);
    send(600, 1, 1000);
    send(1200, 1, 1000);
    ack(1250, 3001, SACK({1, 1001}));
    expect_trigger(0, ET_TRIGGER_PROBE);
    expect_verdicts("sss");
}

TEST(a_backed_off_timer_may_find_the_path_faster_than_ever)
{
    handshake(PLAIN);
    send_flight(100, 1, 2);
    send(400, 1, 1000);
    send(1000, 1, 1000);
    send(2200, 1, 1000);
    ack(2240, 1001);
    send(2240.1, 1001, 1000);
    ack(2275, 2001);
    expect_verdicts("gggg");
}

TEST(a_block_that_grows_past_the_copy_shows_data_whose_sack_was_lost)
{
    handshake(TIMESTAMPS | WITH_SACK);
    send(60, 1, 1000);
    ack(110, 1001, ECHO(60));
    send_flight(111, 1001, 5);
    send(500, 1001, 1000);
    ack(550, 2001, ECHO(500));
    for (int64_t i = 2; i <= 5; i++)
        send(550 + (double)i / 10, 1 + i * 1000, 1000);
    ack(602, 2001, SACK({3001, 5001}));
    ack(603, 2001, SACK({3001, 5001}));
    ack(604, 2001, SACK({3001, 6001}));
    expect_verdict(2, ET_VERDICT_GENUINE);
    expect_verdict(3, ET_VERDICT_SPURIOUS);
}

/* The sender takes each delayed ACK for a partial one, and resends what is next in line anyway. */
TEST(delayed_acks_show_that_the_originals_are_still_arriving)
{
    handshake(PLAIN);
    send_flight(100, 1, 10);
    for (int i = 0; i < 3; i++)
        ack(160 + i * 10, 1);
    send(180.1, 1, 1000);
    for (int64_t i = 0; i < 3; i++) {
        ack(240 + 60 * (double)i, 4001 + 2000 * i);
        send(240.1 + 60 * (double)i, 4001 + 2000 * i, 1000);
    }
    ack(420, 10001);
    expect_verdicts("ssss");
}

TEST(one_overtaken_resend_is_likelier_than_a_run_of_overtaken_originals)
{
    handshake(WITH_SACK);
    send_flight(100, 1, 6);
    ack(155, 1, SACK({5001, 6001}));
    send_flight(156, 1, 5);
    for (int64_t i = 1; i <= 4; i++)
        ack(206 + (double)i, 1, SACK({1001, i < 4 ? 1001 + i * 1000 : 6001}));
    ack(212, 6001);
    expect_verdicts("ggggg");
}

TEST(an_rtt_from_the_handshake_alone_yields_to_a_timers_answer)
{
    handshake(PLAIN);
    send_flight(51, 1, 2);
    send(3000, 1, 1000);
    ack(3010, 1001);
    send(3010.1, 1001, 1000);
    ack(3020, 2001);
    expect_verdicts("gg");
}
