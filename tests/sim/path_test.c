/* Each packet takes 10 ms on the link, and 20 ms more to arrive. */
#include "../../src/sim/path.h"
#include "eifeltrace/base/text.h"
#include "support/suite.h"

static et_sim_settings settings;
static et_sim_events events;
static et_sim_drops drops;
static et_sim_path path;

typedef struct {
    size_t count;
    et_time last;
    bool is_in_order;
    et_word text; /* "SERIAL@MILLISECONDS" for each */
} arrivals;

static void begin(et_sim_end from)
{
    settings = et_sim_defaults();
    settings.path.rate = 800000;
    settings.ends.timestamps = false;
    drops = (et_sim_drops){0};
    path = (et_sim_path){.settings = &settings,
                         .from = from,
                         .events = &events,
                         .drops = &drops,
                         .dice = et_sim_dice_init(1, 0)};
}

/* Sends them all at time 0. */
static arrivals burst(uint32_t count, uint8_t dscp)
{
    for (uint32_t i = 1; i <= count; i++)
        et_sim_path_send(&path, 0, &(et_sim_packet){.range = {1, 961}, .serial = i, .dscp = dscp});
    arrivals seen = {.is_in_order = true};
    uint32_t previous = 0;
    for (et_sim_event event; et_sim_events_take(&events, &event);) {
        if (event.kind == ET_SIM_EVENT_RELEASE)
            et_sim_path_release(&path, event.time, &event.packet);
        if (event.kind != ET_SIM_EVENT_ARRIVE)
            continue;
        seen.count++;
        seen.last = event.time;
        seen.is_in_order &= event.packet.serial > previous;
        previous = event.packet.serial;
        seen.text = et_text_word("%s%u@%d ", seen.text.text, (unsigned)previous,
                                 (int)(event.time / ET_MILLISECOND));
    }
    return seen;
}

static void expect_burst(uint32_t count, const char *expected)
{
    const arrivals seen = burst(count, 0);
    ck_assert_str_eq(seen.text.text, expected);
}

TEST(the_queue_drops_the_tail)
{
    begin(ET_SIM_SENDER);
    settings.path.queue = 2;
    expect_burst(5, "1@30 2@40 3@50 ");
    ck_assert_uint_eq(drops.overflowed, 2);
}

TEST_LOOP(a_hiccup_holds_its_direction_and_loses_nothing, 6)
{
    const et_sim_hiccup_direction direction = (et_sim_hiccup_direction)(_i / 2);
    const bool is_data = _i % 2 == 0;
    begin(is_data ? ET_SIM_SENDER : ET_SIM_RECEIVER);
    settings.path.hiccup.start = 0;
    settings.path.hiccup.length = ET_SECOND;
    settings.path.hiccup.direction = direction;
    const bool is_held =
        direction == ET_SIM_HICCUP_BOTH || is_data == (direction == ET_SIM_HICCUP_DATA);
    expect_burst(2, is_held ? "1@1030 2@1040 " : "1@30 2@40 ");
}

TEST(one_packet_is_overtaken_by_the_given_number)
{
    begin(ET_SIM_SENDER);
    settings.path.reorder.start = 0;
    settings.path.reorder.length = 3;
    expect_burst(6, "2@30 3@40 4@50 1@60 5@70 6@80 ");
}

TEST(a_copy_follows_its_packet)
{
    begin(ET_SIM_SENDER);
    settings.path.duplication = 1;
    expect_burst(2, "1@30 1@40 2@50 2@60 ");
}

TEST_LOOP(each_direction_has_its_own_loss, 2)
{
    begin(_i ? ET_SIM_RECEIVER : ET_SIM_SENDER);
    settings.path.queue = 2000;
    settings.path.loss = 0.1;
    settings.path.ack_loss = 0.5;
    ck_assert_double_eq_tol((double)burst(2000, 0).count, _i ? 1000 : 1800, 80);
}

TEST_LOOP(frame_errors_become_losses_or_delay, 4)
{
    static const struct {
        et_sim_arq arq;
        uint8_t dscp;
        bool loses;
    } rows[] = {{ET_SIM_ARQ_OFF, 0, true},
                {ET_SIM_ARQ_RELIABLE, 46, false},
                {ET_SIM_ARQ_ADAPTIVE, 46, true},
                {ET_SIM_ARQ_ADAPTIVE, 0, false}};
    begin(ET_SIM_SENDER);
    settings.path.queue = 1000;
    settings.path.radio.frame_errors = 0.2;
    settings.path.radio.frame_size = 500;
    settings.path.radio.arq = rows[_i].arq;
    const arrivals seen = burst(1000, rows[_i].dscp);
    ck_assert(seen.is_in_order);
    ck_assert_uint_eq(seen.count + drops.damaged, 1000);
    /* Both frames survive with a chance of 0.64, and a frame takes 1.25 tries on average. */
    ck_assert_double_eq_tol((double)seen.count, rows[_i].loses ? 640 : 1000, 60);
    ck_assert_double_eq_tol(et_time_seconds(seen.last), rows[_i].loses ? 10 : 12.5, 0.6);
}
