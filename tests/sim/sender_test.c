/* Segments are numbered from 1, and an ACK names the one that it expects next. */
#include "../../src/sim/sender.h"
#include "eifeltrace/base/text.h"
#include "outbox.h"
#include "support/suite.h"

enum {
    SIZE = 100
};

static et_sim_end_settings settings;
static et_sim_sender sender;
static et_sim_recoveries recoveries;
static outbox box;
static et_time now;

static et_seq seq_of(int64_t segment)
{
    return 1 + (segment - 1) * SIZE;
}

static void receive(et_sim_packet packet)
{
    now += 10 * ET_MILLISECOND;
    packet.flags |= ET_SIM_ACK;
    ck_assert(et_sim_sender_receive(&sender, now, &packet));
}

static et_sim_packet ack_of(int64_t segment)
{
    return (et_sim_packet){
        .range = {1, 1}, .ack = seq_of(segment), .tsecr = now / settings.granularity};
}

static void acks(int64_t segment, int count)
{
    while (count-- > 0)
        receive(ack_of(segment));
}

/* Segment 1 is missing. */
static void sack(int64_t first, int64_t last)
{
    et_sim_packet ack = ack_of(1);
    ack.sack[ack.sack_count++] = (et_range){seq_of(first), seq_of(last + 1)};
    receive(ack);
}

static void ack_original(int64_t segment)
{
    et_sim_packet ack = ack_of(segment);
    ack.tsecr = 10;
    receive(ack);
}

static void time_out(void)
{
    now = sender.deadline;
    et_sim_sender_tick(&sender, now);
}

/* The data sent since the last call. */
static void expect_sent(const char *expected)
{
    et_word text = {""};
    for (size_t i = 0; i < box.count; i++)
        if (et_sim_packet_payload(&box.packets[i]) > 0)
            text = et_text_word("%s%s%d", text.text, *text.text ? " " : "",
                                (int)(box.packets[i].range.start / SIZE + 1));
    box.count = 0;
    ck_assert_str_eq(text.text, expected);
}

/* Connects, and sends eight segments with TSval 10. */
static void begin(et_sim_tcp tcp)
{
    et_sim_sender_free(&sender);
    settings = et_sim_defaults().ends;
    settings.segment_size = SIZE;
    settings.initial_window = 8;
    settings.tcp = tcp;
    settings.sack = false;
    recoveries = (et_sim_recoveries){0};
    et_sim_sender_init(&sender, outbox_host(&box, &settings, ET_SIM_SENDER),
                       (et_sim_transfer){.stop = ET_SIM_NEVER}, et_sim_dice_init(1, 0),
                       &recoveries);
    time_out();
    receive((et_sim_packet){.range = {0, 1}, .ack = 1, .flags = ET_SIM_SYN});
    expect_sent("1 2 3 4 5 6 7 8");
}

TEST(slow_start_sends_two_for_one)
{
    begin(ET_SIM_RENO);
    acks(2, 1);
    expect_sent("9 10");
}

TEST(the_third_duplicate_resends_and_later_ones_inflate_the_window)
{
    begin(ET_SIM_RENO);
    acks(1, 2);
    expect_sent("");
    acks(1, 1);
    expect_sent("1");
    acks(1, 3);
    expect_sent("9 10");
    acks(9, 1);
    expect_sent("11 12");
}

TEST_LOOP(only_newreno_resends_on_a_partial_ack, 2)
{
    begin(_i ? ET_SIM_NEWRENO : ET_SIM_RENO);
    acks(1, 3);
    expect_sent("1");
    acks(3, 1);
    expect_sent(_i ? "3" : "");
}

TEST_LOOP(only_reno_falls_for_the_duplicates_of_go_back_n, 2)
{
    begin(_i ? ET_SIM_NEWRENO : ET_SIM_RENO);
    time_out();
    acks(9, 1);
    expect_sent("1 9 10");
    acks(9, 3);
    ck_assert_uint_eq(recoveries.fast_retransmits, _i ? 0 : 1);
}

TEST(sack_recovery_resends_only_the_holes)
{
    begin(ET_SIM_RENO);
    settings.sack = true;
    sack(2, 2);
    sack(4, 4);
    expect_sent("9 10");
    sack(4, 5);
    expect_sent("1");
    sack(4, 7);
    expect_sent("");
    sack(4, 9);
    expect_sent("3 11");
}

TEST(a_timeout_backs_off_and_goes_back_n)
{
    begin(ET_SIM_RENO);
    ck_assert_int_eq(sender.deadline - now, ET_SECOND);
    time_out();
    ck_assert_int_eq(sender.deadline - now, 2 * ET_SECOND);
    ack_original(2);
    ack_original(3);
    expect_sent("1 2 3 4 5");
}

TEST(without_timestamps_a_resent_segment_gives_no_sample)
{
    begin(ET_SIM_RENO);
    settings.timestamps = false;
    time_out();
    acks(2, 1);
    ck_assert_int_eq(sender.deadline - now, 2 * ET_SECOND);
}

TEST_LOOP(eifel_restores_less_after_each_timeout, 3)
{
    static const int64_t cwnds[] = {8, 4, 2};
    begin(ET_SIM_RENO);
    settings.eifel = true;
    for (int i = 0; i <= _i; i++)
        time_out();
    box.count = 0;
    ack_original(2);
    expect_sent(_i == 0 ? "9" : "");
    ck_assert_int_eq(sender.congestion.cwnd, cwnds[_i] * SIZE);
    ck_assert_uint_eq(recoveries.undone, 1);
}

TEST(eifel_leaves_a_genuine_timeout_alone)
{
    begin(ET_SIM_RENO);
    settings.eifel = true;
    time_out();
    acks(2, 1);
    expect_sent("1 2 3");
}

TEST_LOOP(the_xmit_echo_takes_precedence_over_timestamps, 2)
{
    begin(ET_SIM_RENO);
    settings.eifel = settings.xmit = true;
    time_out();
    ck_assert(et_sim_packet_has(outbox_last(&box), ET_SIM_XMIT));
    et_sim_packet ack = ack_of(2);
    ack.flags = _i ? ET_SIM_XMIT_ECHO : 0;
    receive(ack);
    expect_sent(_i ? "1 2 3" : "1 9");
}
