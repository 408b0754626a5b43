#include "eifeltrace/verdict/analysis.h"
#include "support/suite.h"

#include <stdio.h>
#include <string.h>

enum {
    SYN = ET_TCP_SYN,
    ACK = ET_TCP_ACK,
    FIN = ET_TCP_FIN | ET_TCP_ACK,
};

static et_analysis *tracker;
static uint64_t frames;
static size_t ended;
static size_t resent;
static char endings[256]; /* "0:closed 1:open " */

static bool note_flow(void *context, et_flow *flow, et_judgements *judgements, et_error *error)
{
    (void)judgements;
    (void)context;
    (void)error;
    const size_t used = strlen(endings);
    snprintf(endings + used, sizeof endings - used, "%d:%s ", (int)flow->id,
             et_ending_name((et_ending)flow->ending));
    ended++;
    resent += flow->retransmissions.count;
    return true;
}

static void start(size_t max_flows)
{
    endings[0] = '\0';
    ended = resent = frames = 0;
    tracker = et_analysis_new(&(et_analysis_config){.max_flows = max_flows, .on_flow = note_flow});
    ck_assert_ptr_nonnull(tracker);
}

static void packet(int seconds, uint16_t port, et_side from, uint16_t flags, uint32_t seq,
                   uint32_t ack)
{
    const et_endpoint ends[] = {{{192, 0, 2, 1}, port, 4}, {{192, 0, 2, 2}, 1, 4}};
    const et_segment segment = {.frame = ++frames,
                                .time = seconds * ET_SECOND,
                                .source = ends[from],
                                .destination = ends[et_side_other(from)],
                                .seq = seq,
                                .ack = ack,
                                .flags = flags,
                                .window = 1000};
    et_error error;
    if (!et_analysis_add(tracker, &segment, 1, &error))
        ck_abort_msg("%s", error.message);
}

static void open_flow(int seconds, uint16_t port)
{
    packet(seconds, port, ET_CLIENT, SYN, 0, 0);
    packet(seconds, port, ET_SERVER, SYN | ACK, 0, 1);
    packet(seconds, port, ET_CLIENT, ACK, 1, 1);
}

static void close_flow(int seconds, uint16_t port)
{
    packet(seconds, port, ET_CLIENT, FIN, 1, 1);
    packet(seconds, port, ET_SERVER, FIN, 1, 2);
    packet(seconds, port, ET_CLIENT, ACK, 2, 2);
}

static const char *finish(void)
{
    et_error error;
    ck_assert(et_analysis_finish(tracker, &error));
    et_analysis_free(tracker);
    return endings;
}

TEST(past_the_limit_go_the_closed_then_the_half_open_then_the_longest_idle)
{
    start(4);
    open_flow(0, 100);
    open_flow(0, 101);
    packet(0, 102, ET_CLIENT, SYN, 0, 0);
    open_flow(0, 103);
    close_flow(0, 103);
    packet(0, 100, ET_CLIENT, ACK, 1, 1);
    for (uint16_t port = 104; port < 107; port++)
        open_flow(0, port);
    ck_assert_str_eq(finish(), "3:closed 2:retired 1:retired 0:open 4:open 5:open 6:open ");
}

TEST(a_closed_flow_is_handed_over_before_the_end_and_silence_splits_none)
{
    start(0);
    open_flow(0, 100);
    open_flow(0, 101);
    close_flow(1, 101);
    packet(100000, 100, ET_CLIENT, ACK, 1, 1);
    et_error error;
    ck_assert(et_analysis_add(tracker, NULL, 0, &error));
    ck_assert_str_eq(endings, "1:closed ");
    ck_assert_str_eq(finish(), "1:closed 0:open ");
}

TEST(a_backed_off_fin_stays_in_its_flow)
{
    start(0);
    open_flow(0, 100);
    close_flow(1, 100);
    packet(30, 100, ET_SERVER, FIN, 1, 2);
    packet(300, 100, ET_SERVER, FIN, 1, 2);
    ck_assert_str_eq(finish(), "0:closed ");
}

TEST(a_new_initial_number_is_a_new_flow)
{
    start(0);
    open_flow(0, 100);
    packet(1, 100, ET_CLIENT, SYN, 0, 0);
    packet(2, 100, ET_CLIENT, SYN, 5000, 0);
    packet(3, 100, ET_SERVER, ET_TCP_RST | ACK, 0, 5001);
    ck_assert_str_eq(finish(), "0:reused 1:reset ");
}

TEST(flows_are_found_again_while_others_come_and_go)
{
    start(0);
    for (int step = 0; step < 3000; step++) {
        open_flow(step, (uint16_t)(2 + step));
        if (step >= 500)
            close_flow(step, (uint16_t)(2 + step - 500));
    }
    finish();
    ck_assert_uint_eq(ended, 3000);
}

/* Each SYN-ACK has its own number, and the client may take either. */
TEST_LOOP(syn_cookies_do_not_displace_a_flow, 2)
{
    const uint32_t numbers[] = {900000000, 5000};
    start(0);
    for (int i = 0; i < 2; i++) {
        packet(i, 100, ET_CLIENT, SYN, 0, 0);
        packet(i, 100, ET_SERVER, SYN | ACK, numbers[i], 1);
    }
    packet(2, 100, ET_CLIENT, FIN, 1, numbers[_i] + 1);
    packet(2, 100, ET_SERVER, FIN, numbers[_i] + 1, 2);
    packet(2, 100, ET_CLIENT, ACK, 2, numbers[_i] + 2);
    ck_assert_str_eq(finish(), "0:closed ");
    ck_assert_uint_eq(resent, 2);
}
