#include "../../src/sim/receiver.h"
#include "eifeltrace/base/text.h"
#include "outbox.h"
#include "support/suite.h"

static et_sim_end_settings settings;
static et_sim_receiver receiver;
static outbox box;

static void receive(et_sim_packet packet)
{
    packet.ack = 1;
    box.count = 0;
    ck_assert(et_sim_receiver_receive(&receiver, 0, &packet));
}

static void data(et_seq start, et_seq end, int64_t tsval)
{
    receive((et_sim_packet){.range = {start, end}, .tsval = tsval, .flags = ET_SIM_ACK});
}

/* Connects, and delivers all below `expected`. Each segment is then acknowledged at once. */
static void begin(et_seq expected)
{
    et_sim_receiver_free(&receiver);
    settings = et_sim_defaults().ends;
    settings.delayed_ack = 0;
    et_sim_receiver_init(&receiver, outbox_host(&box, &settings, ET_SIM_RECEIVER));
    receive((et_sim_packet){.range = {0, 1}, .flags = ET_SIM_SYN});
    data(1, expected, 0);
}

/* The one packet sent in answer, as "ACK START-END...". */
static void expect_ack(const char *expected)
{
    ck_assert_uint_eq(box.count, 1);
    const et_sim_packet *ack = outbox_last(&box);
    et_word text = et_text_word("%d", (int)ack->ack);
    for (size_t i = 0; i < ack->sack_count; i++)
        text = et_text_word("%s %d-%d", text.text, (int)ack->sack[i].start, (int)ack->sack[i].end);
    ck_assert_str_eq(text.text, expected);
}

static void expect_echo(int64_t tsecr)
{
    ck_assert_int_eq(outbox_last(&box)->tsecr, tsecr);
}

TEST(a_duplicate_below_the_ack_is_reported_first_and_once)
{
    begin(4000);
    data(4500, 5000, 0);
    data(3000, 3500, 0);
    expect_ack("4000 3000-3500 4500-5000");
    data(5000, 5500, 0);
    expect_ack("4000 4500-5500");
}

TEST(a_duplicate_above_the_ack_is_followed_by_its_block)
{
    begin(4000);
    data(4500, 5000, 0);
    data(5000, 5500, 0);
    data(6000, 6500, 0);
    data(5000, 5500, 0);
    expect_ack("4000 5000-5500 4500-5500 6000-6500");
}

TEST(the_latest_blocks_that_fit_are_reported)
{
    begin(100);
    data(800, 900, 0);
    data(200, 300, 0);
    data(600, 700, 0);
    data(400, 500, 0);
    expect_ack("100 400-500 600-700 200-300");
    settings.timestamps = false;
    data(1000, 1100, 0);
    expect_ack("100 1000-1100 400-500 600-700 200-300");
    data(300, 400, 0);
    expect_ack("100 200-500 1000-1100 600-700 800-900");
    data(100, 200, 0);
    expect_ack("500 1000-1100 600-700 800-900");
}

TEST(options_that_are_off_are_not_sent)
{
    begin(100);
    settings.dsack = false;
    data(200, 300, 0);
    data(200, 300, 0);
    expect_ack("100 200-300");
    settings.sack = false;
    data(200, 300, 0);
    expect_ack("100");
}

TEST(a_delayed_ack_echoes_the_earlier_segment)
{
    begin(100);
    settings.delayed_ack = 40 * ET_MILLISECOND;
    data(100, 200, 1);
    ck_assert_uint_eq(box.count, 0);
    data(200, 300, 2);
    expect_ack("300");
    expect_echo(1);
    data(300, 400, 3);
    ck_assert_int_eq(et_sim_receiver_deadline(&receiver), settings.delayed_ack);
    et_sim_receiver_tick(&receiver, settings.delayed_ack);
    expect_ack("400");
    expect_echo(3);
}

TEST(holes_are_acknowledged_at_once_and_echo_as_in_rfc_7323)
{
    begin(100);
    data(100, 200, 1);
    settings.delayed_ack = 40 * ET_MILLISECOND;
    data(300, 400, 3);
    expect_echo(1);
    data(200, 300, 2);
    expect_echo(2);
    data(500, 600, 5);
    expect_echo(2);
    data(400, 500, 4);
    expect_echo(4);
    data(100, 200, 6);
    expect_echo(6);
}

TEST(paws_discards_an_overtaken_segment)
{
    begin(100);
    data(100, 200, 9);
    data(200, 300, 2);
    expect_ack("200");
    expect_echo(9);
    data(100, 200, 1);
    expect_ack("200 100-200");
    expect_echo(9);
}

TEST(xmit_is_echoed_at_once_and_only_once)
{
    begin(100);
    settings.xmit = true;
    settings.delayed_ack = 40 * ET_MILLISECOND;
    receive((et_sim_packet){.range = {100, 200}, .flags = ET_SIM_ACK | ET_SIM_XMIT});
    ck_assert_int_eq(outbox_last(&box)->flags, ET_SIM_ACK | ET_SIM_XMIT_ECHO);
    data(300, 400, 0);
    ck_assert_int_eq(outbox_last(&box)->flags, ET_SIM_ACK);
}

TEST(it_closes_once_all_has_arrived_and_resends_its_fin)
{
    begin(100);
    receive((et_sim_packet){.range = {200, 201}, .flags = ET_SIM_ACK | ET_SIM_FIN});
    expect_ack("100 200-201");
    data(100, 200, 0);
    expect_ack("201");
    ck_assert_int_eq(et_sim_receiver_delivered(&receiver), 199);
    et_sim_receiver_tick(&receiver, et_sim_receiver_deadline(&receiver));
    ck_assert_uint_eq(box.count, 2);
    ck_assert(et_sim_packet_has(&box.packets[0], ET_SIM_FIN));
    ck_assert(et_sim_packet_has(&box.packets[1], ET_SIM_FIN));
}
