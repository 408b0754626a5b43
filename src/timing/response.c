/*
 * The Eifel response, in its two published forms. The paper (4.2) and the first draft (3, 4) give
 * back less the more often the oldest segment was resent. RFC 4015 answers timeouts only, and
 * limits the burst that a restored window would release.
 */
#include "eifeltrace/timing/cost.h"

/* RFC 3390. */
static int64_t initial_window(int64_t segment)
{
    return et_min(4 * segment, et_max(2 * segment, 4380));
}

static bool is_detectable(const et_flow *flow, const et_episode_judgement *judgement, size_t index)
{
    const et_episode *episode = &flow->episodes.items[index];
    bool reduces_window =
        episode->trigger == ET_TRIGGER_TIMEOUT || episode->trigger == ET_TRIGGER_FAST;
    if (!reduces_window || !judgement->opened_needlessly || judgement->cause == ET_CAUSE_ACK_LOSS ||
        episode->first_ack.frame == 0)
        return false;
    return !judgement->is_missed_by_eifel;
}

static et_response respond_as_the_paper(const et_episode *episode, uint64_t flight,
                                        uint32_t segment)
{
    if (episode->head_resends <= 1)
        return (et_response){.action = ET_RESPONSE_RESTORE, .window = flight};
    if (episode->head_resends == 2)
        return (et_response){.action = ET_RESPONSE_HALVE, .window = flight / 2};
    return (et_response){.action = ET_RESPONSE_ONE_SEGMENT, .window = segment};
}

static void respond_as_rfc4015(et_response *response, const et_episode *episode, uint64_t flight,
                               uint32_t segment)
{
    if (episode->first_ack.has_ecn_echo)
        return;
    response->has_rfc4015 = true;
    response->rfc4015_window =
        (uint64_t)(episode->first_ack.flight +
                   et_min(episode->first_ack.acked, initial_window(segment)));
    response->rfc4015_threshold = flight;
}

/* The oldest segment goes out before Eifel can tell, and a real loss still needs its resend. */
static uint32_t count_avoided(const et_episode *episode, const et_episode_judgement *judgement)
{
    int64_t spurious = judgement->counts[ET_VERDICT_SPURIOUS];
    int64_t after_head = spurious - et_max(1, episode->head_resends);
    return (uint32_t)et_max(0, et_min(judgement->go_back_n, after_head));
}

bool et_episode_response(et_response *response, const et_flow *flow,
                         const et_judgements *judgements, size_t episode)
{
    const et_episode *facts = &flow->episodes.items[episode];
    const et_episode_judgement *judgement = &judgements->episodes[episode];
    const et_direction *sender = &flow->directions[facts->from];
    uint64_t flight = (uint64_t)et_range_length(facts->outstanding);
    bool is_handshake = sender->has_syn && facts->outstanding.start == 0;
    if (is_handshake)
        return false;
    if (is_detectable(flow, judgement, episode)) {
        *response = respond_as_the_paper(facts, flight, sender->segment_size);
        if (facts->trigger == ET_TRIGGER_TIMEOUT)
            respond_as_rfc4015(response, facts, flight, sender->segment_size);
        response->go_back_n_avoided = count_avoided(facts, judgement);
        return true;
    }
    if (!judgement->is_fast_timeout || facts->timeouts != 1 ||
        facts->total_dupacks < ET_DUPACK_THRESHOLD)
        return false;
    *response = (et_response){.action = ET_RESPONSE_FAST_TIMEOUT, .window = flight / 2};
    return true;
}

const char *et_response_action_name(et_response_action action)
{
    static const char *const names[] = {
        [ET_RESPONSE_RESTORE] = "restore",
        [ET_RESPONSE_HALVE] = "halve",
        [ET_RESPONSE_ONE_SEGMENT] = "one-segment",
        [ET_RESPONSE_FAST_TIMEOUT] = "fast-timeout",
    };
    return names[action];
}
