#include "cause.h"

#define LONGEST_ACK_DELAY (200 * ET_MILLISECOND)

/* Whether the copy itself drew the first ACK that the sender saw, though the data had arrived. */
static bool were_acks_lost(const et_flow *flow, const et_retransmission *resend)
{
    const et_answer *answer = &resend->answer;
    const et_episode *episode = &flow->episodes.items[resend->episode];
    /* Past the sender, ACKs that were only late would have set off go-back-N. */
    if (answer->kind == ET_ANSWER_BEFORE)
        return resend->is_long_acked && !resend->follows_closely &&
               episode->head_resends == episode->resends;
    /* The original's ACK must have been due, and the answer as prompt as one to the copy. */
    const et_rtt *rtt = &flow->directions[resend->from].rtt;
    const et_time delay = answer->delay_us * ET_MICROSECOND;
    const et_time usual = rtt->samples ? rtt->sum / (et_time)rtt->samples : ET_SECOND;
    if (resend->follows_closely || delay < et_rtt_floor(rtt) ||
        delay > 2 * usual + LONGEST_ACK_DELAY)
        return false;
    if (resend->dsack_step != ET_DSACK_NONE)
        return resend->dsack_frame == answer->frame;
    return !resend->straggler_frame && !answer->precedes_empty_ack &&
           (answer->ack.covers_all || answer->segments_after > 1);
}

/* Duplicate ACKs come from segments that overtook the original, or else from duplicates. */
static et_cause fast_cause(const et_flow *flow, const et_retransmission *resend)
{
    const et_episode *episode = &flow->episodes.items[resend->episode];
    const bool was_seen_late = resend->follows_stale_copy || resend->original_frame > resend->frame;
    if (resend->has_sack_above || was_seen_late ||
        (resend->overtakers > 1 && !episode->dsack_dupacks))
        return ET_CAUSE_REORDERING;
    if (episode->dupacks)
        return ET_CAUSE_DUPLICATION;
    return resend->overtakers ? ET_CAUSE_REORDERING : ET_CAUSE_UNKNOWN;
}

/* A copy sent in the course of a recovery shares its reason, unless it has one of its own. */
static et_cause recovery_cause(const et_flow *flow, const et_judgement *judgements,
                               const et_retransmission *resend)
{
    const et_episode *episode = &flow->episodes.items[resend->episode];
    const et_judgement *opener = &judgements[episode->opener];
    if (!resend->follows_timeout && (resend->has_sack_above || resend->follows_stale_copy ||
                                     resend->original_frame > resend->frame))
        return ET_CAUSE_REORDERING;
    if (opener->verdict == ET_VERDICT_GENUINE)
        return ET_CAUSE_GO_BACK_N;
    bool timer_took_over = resend->follows_timeout && episode->trigger != ET_TRIGGER_TIMEOUT;
    return timer_took_over ? ET_CAUSE_DELAY : opener->cause;
}

et_cause et_cause_of(const et_flow *flow, const et_judgement *judgements, size_t index)
{
    const et_retransmission *resend = &flow->retransmissions.items[index];
    if (judgements[index].verdict != ET_VERDICT_SPURIOUS)
        return judgements[index].verdict == ET_VERDICT_GENUINE ? ET_CAUSE_LOSS : ET_CAUSE_UNKNOWN;
    switch ((et_trigger)resend->trigger) {
    case ET_TRIGGER_TIMEOUT:
    case ET_TRIGGER_PROBE:
        return were_acks_lost(flow, resend) ? ET_CAUSE_ACK_LOSS : ET_CAUSE_DELAY;
    case ET_TRIGGER_FAST:
        return fast_cause(flow, resend);
    case ET_TRIGGER_RECOVERY:
        return recovery_cause(flow, judgements, resend);
    case ET_TRIGGER_UNKNOWN:
    case ET_TRIGGER_COUNT:
        break;
    }
    return ET_CAUSE_UNKNOWN;
}
