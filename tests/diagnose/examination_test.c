#include "eifeltrace/diagnose/examination.h"

#include "eifeltrace/base/hash.h"
#include "support/script.h"

#include <stdio.h>
#include <string.h>

static et_diagnosis found;

static void examine(et_period period)
{
    et_error error;
    et_judgements judgements;
    et_examination *examination = NULL;
    const et_flow *flow = script_flow();
    et_diagnosis_free(&found);
    judgements = (et_judgements){.retransmissions = flow->retransmissions.count
                                                        ? (et_judgement *)script_judgement(0)
                                                        : NULL};
    ck_assert(et_examine(&examination, period, flow, &judgements, &error));
    ck_assert(et_examination_finish(examination, flow, &found, &error));
    et_examination_free(examination);
}

/* "outage 100+3150": each stall's kind, start and duration in milliseconds. */
static const char *stalls_in(et_period period)
{
    static char text[256];
    examine(period);
    text[0] = '\0';
    for (size_t i = 0; i < found.stalls.count; i++) {
        const et_stall *stall = &found.stalls.items[i];
        const size_t length = strlen(text);
        (void)snprintf(text + length, sizeof text - length, "%s%s %d+%d", i ? ", " : "",
                       et_trouble_name(stall->kind), (int)(stall->start_time / ET_MILLISECOND),
                       (int)(stall->duration / ET_MILLISECOND));
    }
    return text;
}

#define expect_stalls(wanted) ck_assert_str_eq(stalls_in(ET_ALL_TIME), wanted)
#define expect_ms(part, wanted)                                                                    \
    ck_assert_int_eq(found.time[ET_CLIENT].part / ET_MILLISECOND, wanted)
#define expect_kind(index, wanted)                                                                 \
    ck_assert_int_eq(et_diagnosis_kind_of(&found, script_resend(index)), wanted)

/* A full segment passes, so that nothing later is the MTU's fault. */
static void warm_up(unsigned options)
{
    handshake(options);
    send(60, 1, 1000, FLAGS(ET_TCP_PSH));
    ack(options & AT_RECEIVER ? 60.01 : 110, 1001, ECHO(60));
}

static void back_off(void)
{
    warm_up(TIMESTAMPS);
    send_flight(200, 1001, 2);
    send(500, 1001, 1000);
    send(1100, 1001, 1000);
    send(2300, 1001, 1000);
    ack(2350, 2001, ECHO(2300));
    send(2351, 2001, 1000);
    ack(2401, 3001, ECHO(2351));
}

TEST(a_thinking_application_is_idle)
{
    warm_up(PLAIN);
    send(30110, 1001, 1000);
    ack(30160, 2001);
    expect_stalls("");
    expect_ms(idle, 30009);
    expect_ms(sending, 150);
    ck_assert_uint_eq(found.shares.count, 0);
}

TEST(a_delayed_ack_is_no_stall)
{
    warm_up(PLAIN);
    send(200, 1001, 1000);
    ack(740, 2001);
    expect_stalls("");
}

TEST(a_spike_that_only_stalls_is_delay)
{
    warm_up(PLAIN);
    for (int64_t i = 1; i < 20; i++) {
        send(200 * (double)i, 1 + 1000 * i, 1000);
        ack(200 * (double)i + 50, 1001 + 1000 * i);
    }
    send(4000, 20001, 1000);
    ack(4900, 21001);
    expect_stalls("delay 4000+900");
}

TEST(a_wait_that_no_timer_would_bear_is_an_ack_that_the_capture_lacks)
{
    warm_up(PLAIN);
    for (int64_t i = 1; i < 20; i++) {
        send(200 * (double)i, 1 + 1000 * i, 1000);
        ack(200 * (double)i + 50, 1001 + 1000 * i);
    }
    send(4000, 20001, 1000);
    send(60000, 21001, 1000);
    ack(60050, 22001);
    expect_stalls("");
}

TEST(one_timeout_is_a_stall_but_no_outage)
{
    warm_up(TIMESTAMPS);
    send(200, 1001, 1000);
    send(3200, 1001, 1000);
    ack(3250, 2001, ECHO(3200));
    expect_stalls("loss 200+3050");
}

TEST(a_timer_that_backs_off_in_silence_is_an_outage_which_claims_the_repairs)
{
    back_off();
    expect_stalls("outage 200+2150");
    expect_kind(0, ET_TROUBLE_OUTAGE);
    expect_kind(3, ET_TROUBLE_OUTAGE);
    ck_assert_uint_eq(found.shares.count, 1);
    ck_assert_int_eq(found.shares.items[0].tallies[ET_TALLY_RETRANSMISSIONS], 4);
    ck_assert_uint_eq(found.shares.items[0].worst.frame, script_resend(0)->frame);
}

TEST(a_period_cuts_the_stall_and_keeps_its_kind)
{
    back_off();
    ck_assert_str_eq(stalls_in((et_period){1000 * ET_MILLISECOND, 1500 * ET_MILLISECOND}),
                     "outage 1000+500");
    ck_assert_int_eq(found.shares.items[0].tallies[ET_TALLY_RETRANSMISSIONS], 1);
    expect_ms(stalled, 500);
    expect_ms(idle, 0);
    ck_assert_str_eq(stalls_in((et_period){0, 150 * ET_MILLISECOND}), "");
    ck_assert_uint_eq(found.shares.count, 0);
}

TEST(copies_of_data_that_was_only_late_are_delay)
{
    warm_up(TIMESTAMPS);
    send_flight(200, 1001, 2);
    send(500, 1001, 1000);
    send(1100, 1001, 1000);
    send(2300, 1001, 1000);
    ack(2600, 2001, ECHO(200));
    ack(2601, 3001, ECHO(201));
    expect_stalls("delay 200+2400");
}

TEST(a_smaller_segment_that_gets_through_shows_a_black_hole)
{
    handshake(PLAIN);
    send(100, 1, 1000);
    send(400, 1, 1000);
    send(1000, 1, 1000);
    send(2200, 1, 500);
    ack(2250, 501);
    expect_stalls("mtu 100+2150");
    ck_assert_int_eq(found.shares.items[0].tallies[ET_TALLY_PASSED_MTU], 540);
}

TEST(a_sender_that_falls_back_in_an_outage_shows_no_black_hole)
{
    warm_up(PLAIN);
    send(200, 1001, 1000);
    send(500, 1001, 1000);
    send(1100, 1001, 1000);
    send(2300, 1001, 500);
    ack(2350, 1501);
    expect_stalls("outage 200+2150");
}

TEST(a_window_that_never_reopens_stalls_to_the_end)
{
    warm_up(PLAIN);
    send(200, 1001, 1000);
    ack(250, 2001, WINDOW(0));
    send(3000, 2000, 0);
    ack(3050, 2001, WINDOW(0));
    expect_stalls("zero-window 250+2800");
    ck_assert_int_eq(found.shares.items[0].tallies[ET_TALLY_UNENDED], 1);
}

TEST(a_closed_window_after_the_fin_stalls_nobody)
{
    warm_up(PLAIN);
    send(200, 1001, 0, FLAGS(ET_TCP_FIN));
    ack(250, 1002, WINDOW(0));
    ack(9000, 1002, WINDOW(0));
    expect_stalls("");
}

TEST(a_flight_that_fills_the_window_is_window_limited)
{
    handshake(PLAIN);
    ack(55, 1, WINDOW(2000));
    send_flight(100, 1, 2);
    ack(151, 2001, WINDOW(2000));
    expect_stalls("");
    expect_ms(window_limited, 50);
}

TEST(at_the_receiver_a_hole_that_stays_open_is_a_stall)
{
    warm_up(AT_RECEIVER | WITH_SACK);
    send(200, 2001, 1000, SKIP_IDS(1));
    ack(200.01, 1001, SACK({2001, 3001}));
    send(700, 1001, 1000);
    ack(700.01, 3001);
    expect_stalls("loss 200+500");
}

/* Ten segments, then a second's silence; the next was stamped at `sent`. */
static void pause_at_receiver(double sent)
{
    warm_up(AT_RECEIVER | TIMESTAMPS);
    for (int64_t i = 1; i <= 10; i++) {
        send(100 * (double)i, 1 + 1000 * i, 1000);
        ack(100 * (double)i + 0.01, 1001 + 1000 * i, ECHO(100 * i));
    }
    send(2000.01, 11001, 1000, SENT(sent));
    ack(2000.02, 12001, ECHO((int64_t)sent));
}

TEST(at_the_receiver_timestamps_tell_a_delay_from_a_pause)
{
    pause_at_receiver(1010);
    expect_stalls("delay 1000+1000");
    pause_at_receiver(2000);
    expect_stalls("");
}

TEST(stalls_past_the_limit_are_counted_but_not_listed)
{
    warm_up(PLAIN);
    for (int i = 0; i < ET_MAX_STALLS + 5; i++) {
        ack(200 + 1000 * (double)i, 1001, WINDOW(0));
        ack(1100 + 1000 * (double)i, 1001);
    }
    examine(ET_ALL_TIME);
    ck_assert_uint_eq(found.stalls.count, ET_MAX_STALLS);
    ck_assert_uint_eq(found.stalls_omitted, 5);
    expect_ms(stalled, INT64_C(900) * (ET_MAX_STALLS + 5));
}

/* The retransmissions of a stretch are its own, and its episodes may be shared. */
TEST_LOOP(a_stall_outlasts_the_end_of_a_stretch, 12)
{
    et_error error;
    et_examination *examination = NULL;
    back_off();
    const et_flow *flow = script_flow();
    et_flow head = *flow;
    head.trace.count = (size_t)_i + 1;
    head.retransmissions.count = 0;
    while (head.retransmissions.count < flow->retransmissions.count &&
           script_resend(head.retransmissions.count)->frame <= head.trace.count)
        head.retransmissions.count++;
    et_flow tail = *flow;
    tail.trace.items += head.trace.count;
    tail.trace.count -= head.trace.count;
    tail.retransmissions.items += head.retransmissions.count;
    tail.retransmissions.count -= head.retransmissions.count;
    et_judgements judgements = {.retransmissions = (et_judgement *)script_judgement(0)};

    et_diagnosis_free(&found);
    ck_assert(et_examine(&examination, ET_ALL_TIME, &head, &judgements, &error));
    judgements.retransmissions += head.retransmissions.count;
    ck_assert(et_examine(&examination, ET_ALL_TIME, &tail, &judgements, &error));
    ck_assert(et_examination_finish(examination, flow, &found, &error));
    et_examination_free(examination);
    expect_ms(stalled, 2150);
    ck_assert_uint_eq(found.shares.count, 1);
    ck_assert_int_eq(found.shares.items[0].kind, ET_TROUBLE_OUTAGE);
    ck_assert_int_eq(found.shares.items[0].tallies[ET_TALLY_RETRANSMISSIONS], 4);
}

static int64_t roll(uint64_t *dice, int64_t sides)
{
    *dice = et_hash_add(*dice, 1);
    return (int64_t)((*dice >> 8) % (uint64_t)sides);
}

/* Packets in any order, on a clock that jumps both ways. */
static void babble(uint64_t dice)
{
    static const uint16_t flags[16] = {ET_TCP_PSH, ET_TCP_PSH, ET_TCP_PSH, ET_TCP_FIN, ET_TCP_RST};
    (roll(&dice, 4) ? handshake
                    : begin)((unsigned)roll(&dice, 4) | (unsigned)roll(&dice, 3) * AT_RECEIVER);
    double ms = 100000;
    for (int64_t i = 0; i < 120; i++) {
        ms += (double)(roll(&dice, 6) ? roll(&dice, 40) - 2 : roll(&dice, 3000) - 300);
        const int64_t seq = 1 + 1000 * (i / 4 + roll(&dice, 5));
        const uint16_t flag = flags[roll(&dice, i < 100 ? 3 : 16)] & (roll(&dice, 2) ? 0xFFFF : 0);
        if (roll(&dice, 2))
            send(ms, seq, 500 * (uint32_t)roll(&dice, 3), FLAGS(flag));
        else if (roll(&dice, 3))
            ack(ms, seq, WINDOW(roll(&dice, 6) ? 4000 : 0), ECHO((int64_t)ms - roll(&dice, 99)));
        else
            ack(ms, seq, SACK({seq + 1000, seq + 2000}));
    }
}

TEST_LOOP(any_packets_give_budgets_and_shares_that_add_up, 100)
{
    babble((uint64_t)_i);
    const et_period period = _i % 2 ? ET_ALL_TIME : (et_period){105 * ET_SECOND, 115 * ET_SECOND};
    examine(period);
    const et_flow *flow = script_flow();
    int64_t stalled[2] = {0};
    int64_t resends = 0;
    for (size_t i = 0; i < found.shares.count; i++) {
        stalled[found.shares.items[i].from] += found.shares.items[i].tallies[ET_TALLY_STALLED];
        resends += found.shares.items[i].tallies[ET_TALLY_RETRANSMISSIONS];
    }
    for (size_t i = 0; i < flow->retransmissions.count; i++)
        resends -= script_resend(i)->time >= period.from && script_resend(i)->time <= period.to;
    ck_assert_int_eq(resends, 0);
    for (size_t side = 0; side < 2; side++) {
        const et_time_budget *time = &found.time[side];
        ck_assert_int_eq(time->stalled, stalled[side]);
        ck_assert(time->idle >= 0 && time->sending >= 0 && time->window_limited >= 0);
    }
}
