#include "support/script.h"

enum {
    XMIT = ET_TCP_XMIT,
    AE = ET_TCP_XMIT_ECHO,
    CWR = ET_TCP_CWR,
    ECE = ET_TCP_ECE,
};

static void time_out(void)
{
    send_flight(100, 1, 2);
    send(400, 1, 1000, FLAGS(XMIT));
}

static const struct {
    uint16_t syn;
    uint16_t syn_ack;
    bool agrees;
} handshakes[] = {
    {XMIT | AE, AE, true},
    {XMIT | AE | CWR | ECE, AE | ECE, true},
    {XMIT | AE, XMIT | AE, false}, /* a reflector */
    {XMIT | AE, 0, false},
    {XMIT, AE, false},
    {AE | CWR | ECE, AE, false}, /* AccECN */
    {AE | CWR | ECE, AE | CWR, false},
    {AE | CWR | ECE, CWR, false},
    {CWR | ECE, AE | ECE, false}, /* the ECN nonce */
};

TEST_LOOP(only_the_drafts_handshake_turns_it_on, ET_COUNT(handshakes))
{
    handshake_with(PLAIN, handshakes[_i].syn, handshakes[_i].syn_ack);
    time_out();
    ack(450, 1001);
    expect_on_episode(0, ET_DETECTOR_XMIT_ECHO,
                      handshakes[_i].agrees ? "spurious 2.1.3" : "not_applicable");
}

TEST_LOOP(accecn_counts_in_the_ece_bit, 2)
{
    handshake_with(PLAIN, _i ? AE | CWR | ECE : CWR | ECE, _i ? CWR : ECE);
    time_out();
    ack(450, 1001, FLAGS(ECE));
    ck_assert_int_eq(script_episode(0)->first_ack.has_ecn_echo, !_i);
}

TEST(an_ack_with_the_flag_answers_the_retransmission)
{
    handshake(WITH_XMIT);
    time_out();
    ack(450, 1001, FLAGS(AE));
    expect_on_episode(0, ET_DETECTOR_XMIT_ECHO, "not_spurious 2.1.3");
    expect_verdicts("g");
}

TEST_LOOP(the_range_check_stops_only_beyond_sent_high, 2)
{
    handshake(WITH_XMIT);
    time_out();
    send(401, 2001, 1000);
    ack(460, _i ? 3001 : 2001);
    expect_on_episode(0, ET_DETECTOR_XMIT_ECHO, _i ? "not_spurious 2.1.3" : "spurious 2.1.3");
    expect_on_copy(0, ET_DETECTOR_XMIT_ECHO, _i ? "not_spurious 2.1.3" : "spurious 2.1.3");
}

TEST_LOOP(a_receiver_must_echo_before_it_passes_sent_high, 2)
{
    handshake(WITH_XMIT);
    time_out();
    ack(450, 1001);
    ack(451, 2001);
    send(452, 2001, 1000);
    if (_i)
        ack(453, 2001, FLAGS(AE));
    ack(502, 3001);
    expect_on_episode(0, ET_DETECTOR_XMIT_ECHO, _i ? "spurious 2.1.3" : "not_spurious 5");
}

TEST(a_receiver_that_echoes_nothing_resent_is_broken)
{
    handshake(WITH_XMIT);
    send(60, 1, 1000);
    ack(110, 1001, FLAGS(AE));
    send(120, 1001, 1000);
    send(420, 1001, 1000, FLAGS(XMIT));
    ack(470, 2001);
    expect_anomalies(1 << ET_ANOMALY_BROKEN_XMIT);
    expect_on_episode(0, ET_DETECTOR_XMIT_ECHO, "not_applicable");
}
