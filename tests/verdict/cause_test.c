/* A path is blamed only for what the packets show it to have done. */
#include "support/script.h"

/* At the receiver, a timer's copy of data that was acknowledged long before. */
static void resend_acknowledged_data(void)
{
    handshake(TIMESTAMPS | AT_RECEIVER);
    send(100, 1, 1000, ECHO(50));
    ack(100.1, 1001, ECHO(100));
    send(400, 1, 1000, ECHO(50));
    ack(400.1, 1001, ECHO(400));
}

TEST_LOOP(the_first_ack_that_the_sender_echoes_tells_late_from_lost, 2)
{
    resend_acknowledged_data();
    send(450, 1001, 0, ECHO(_i ? 400 : 100));
    send(451, 1001, 1000, ECHO(400));
    expect_cause(0, _i ? ET_CAUSE_ACK_LOSS : ET_CAUSE_DELAY);
}

TEST_LOOP(acks_that_the_sender_never_echoes_are_lost_in_the_end, 2)
{
    resend_acknowledged_data();
    send(_i ? 60000 : 1000, 1, 1000, ECHO(50));
    expect_cause(0, _i ? ET_CAUSE_ACK_LOSS : ET_CAUSE_UNKNOWN);
}

TEST(a_fast_retransmit_that_no_duplicate_ack_asked_for_shows_copied_acks)
{
    handshake(TIMESTAMPS | AT_RECEIVER);
    send(100, 1, 1000, ECHO(50));
    ack(100.1, 1001, ECHO(100));
    send(101, 1001, 1000, ECHO(50));
    ack(101.1, 2001, ECHO(101));
    send(400, 2001, 1000, SENT(150), ECHO(100));
    ack(400.1, 3001, ECHO(150));
    send(401, 1001, 1000, SENT(151), ECHO(100));
    expect_trigger(0, ET_TRIGGER_FAST);
    expect_cause(0, ET_CAUSE_DUPLICATION);
}

TEST(a_resend_repeated_before_its_ack_was_due_shows_no_reordering)
{
    handshake(WITH_SACK);
    send_flight(100, 1, 5);
    ack(153, 1, SACK({1001, 4001}));
    send(153, 1, 1000);
    ack(170, 1, SACK({1001, 5001}));
    send(171, 1, 1000);
    ack(222, 5001, SACK({1, 1001}));
    expect_verdicts("gs");
    ck_assert_int_ne(script_judgement(1)->cause, ET_CAUSE_REORDERING);
}

TEST(a_spare_ack_alone_shows_no_reordering)
{
    handshake(WITH_SACK);
    send_flight(100, 1, 4);
    ack(153, 1, SACK({1001, 4001}));
    send(153, 1, 1000);
    ack(203, 4001);
    ack(220, 4001);
    expect_judgement(0, "spurious inferred empty-ack");
    expect_cause(0, ET_CAUSE_UNKNOWN);
}

TEST(a_syn_ack_that_answers_a_needless_syn_shares_its_cause)
{
    begin(TIMESTAMPS);
    send(1, 0, 0, FLAGS(ET_TCP_SYN));
    send(1001, 0, 0, FLAGS(ET_TCP_SYN));
    ack(1500, 1, FLAGS(ET_TCP_SYN), ECHO(1));
    send(1500, 1, 0, ECHO(1500));
    ack(1510, 1, FLAGS(ET_TCP_SYN), ECHO(1001));
    send(1510, 1, 0, ECHO(1510));
    expect_cause(0, ET_CAUSE_DELAY);
    expect_cause(1, ET_CAUSE_DELAY);
}

TEST(sacks_of_later_data_are_no_sign_of_duplication)
{
    handshake(WITH_SACK);
    send_flight(100, 1, 4);
    ack(153, 1, SACK({1001, 4001}));
    send(153, 1, 1000);
    ack(203, 4001);
    for (int spare = 0; spare < 4; spare++)
        ack(220 + spare, 4001);
    ck_assert_int_ne(script_judgement(0)->cause, ET_CAUSE_DUPLICATION);
}

TEST(a_timers_copy_that_was_overtaken_is_no_fast_retransmit)
{
    handshake(TIMESTAMPS | AT_RECEIVER);
    send(100, 1, 1000, ECHO(50));
    ack(100.1, 1001, ECHO(100));
    send(500, 1001, 1000, SENT(450), ECHO(100));
    ack(500.1, 2001, ECHO(450));
    send(501, 1, 1000, SENT(400), ECHO(50));
    expect_trigger(0, ET_TRIGGER_TIMEOUT);
}
