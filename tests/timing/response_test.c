#include "eifeltrace/timing/cost.h"
#include "sketch.h"
#include "support/suite.h"

static bool responds(void)
{
    return et_episode_response(&(et_response){0}, &flow, &judgements, 0);
}

static et_response first_response(void)
{
    et_response response;
    ck_assert(et_episode_response(&response, &flow, &judgements, 0));
    return response;
}

TEST_LOOP(each_further_copy_of_the_oldest_segment_restores_less, 3)
{
    static const et_response expected[] = {
        {.action = ET_RESPONSE_RESTORE, .window = 18000},
        {.action = ET_RESPONSE_HALVE, .window = 9000},
        {.action = ET_RESPONSE_ONE_SEGMENT, .window = 1000},
    };
    sketch_sender();
    sketch_episode(ET_TRIGGER_TIMEOUT, 18)->head_resends = (uint16_t)(_i + 1);
    ck_assert_int_eq(first_response().action, expected[_i].action);
    ck_assert_uint_eq(first_response().window, expected[_i].window);
}

TEST(rfc4015_lets_out_no_more_than_an_initial_window)
{
    et_direction *sender = sketch_sender();
    et_episode *episode = sketch_episode(ET_TRIGGER_TIMEOUT, 18);
    ck_assert_uint_eq(first_response().rfc4015_window, 17000 + 1000);
    ck_assert_uint_eq(first_response().rfc4015_threshold, 18000);
    episode->first_ack.acked = 10000;
    episode->first_ack.flight = 8000;
    ck_assert_uint_eq(first_response().rfc4015_window, 8000 + 4000);
    sender->segment_size = 1460;
    ck_assert_uint_eq(first_response().rfc4015_window, 8000 + 4380);
}

TEST(rfc4015_answers_neither_fast_retransmits_nor_ecn_echo)
{
    sketch_sender();
    sketch_episode(ET_TRIGGER_FAST, 18);
    ck_assert(!first_response().has_rfc4015);
    sketch_sender();
    sketch_episode(ET_TRIGGER_TIMEOUT, 18)->first_ack.has_ecn_echo = true;
    ck_assert(!first_response().has_rfc4015);
}

TEST_LOOP(only_spurious_go_back_n_is_avoided, 2)
{
    sketch_sender();
    sketch_episode(_i ? ET_TRIGGER_FAST : ET_TRIGGER_TIMEOUT, 18);
    judgements.episodes[0].go_back_n = 17;
    judgements.episodes[0].counts[ET_VERDICT_SPURIOUS] = 18;
    ck_assert_uint_eq(first_response().go_back_n_avoided, 17);
    judgements.episodes[0].counts[ET_VERDICT_SPURIOUS] = 15;
    ck_assert_uint_eq(first_response().go_back_n_avoided, 14);
}

TEST(probes_lost_acks_and_handshakes_get_no_response)
{
    sketch_sender();
    sketch_episode(ET_TRIGGER_PROBE, 18);
    ck_assert(!responds());
    sketch_sender();
    sketch_episode(ET_TRIGGER_TIMEOUT, 18);
    judgements.episodes[0].cause = ET_CAUSE_ACK_LOSS;
    ck_assert(!responds());
    sketch_sender();
    sketch_episode(ET_TRIGGER_TIMEOUT, 1)->outstanding = (et_range){0, 1};
    ck_assert(!responds());
}

TEST(the_third_duplicate_ack_after_a_timeout_restores_half)
{
    sketch_sender();
    et_episode *episode = sketch_episode(ET_TRIGGER_TIMEOUT, 18);
    judgements.episodes[0] = (et_episode_judgement){.is_fast_timeout = true};
    episode->total_dupacks = 2;
    ck_assert(!responds());
    episode->total_dupacks = 3;
    ck_assert_int_eq(first_response().action, ET_RESPONSE_FAST_TIMEOUT);
    ck_assert_uint_eq(first_response().window, 9000);
}
