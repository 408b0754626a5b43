#include "evidence.h"

enum {
    /* A few unexplained ACKs are window updates. More, and no such ACK can be blamed on a copy. */
    TOLERATED_IDLE_ACKS = 2,
};

static bool is_timer_driven(const et_retransmission *resend)
{
    return resend->trigger == ET_TRIGGER_TIMEOUT || resend->trigger == ET_TRIGGER_PROBE;
}

/* Whether the receiver had given no word of a hole by the time that it answered. */
static bool was_silent(const et_subject *subject)
{
    return !subject->answer->follows_empty_ack && !subject->resend->has_sack_above;
}

/*
 * A late original counts wherever it passes: if PAWS discards it, the ACKs will never tell. Next to
 * the receiver any copy counts, unless the receiver's silence shows that it was dropped after all.
 */
et_sign et_sign_seen_arriving(const et_subject *subject)
{
    const et_retransmission *resend = subject->resend;
    const et_episode *episode = &subject->flow->episodes.items[resend->episode];
    const bool has_passed = !resend->fills_hole && (resend->original_frame || subject->previous);
    const bool was_taken = subject->answer->kind == ET_ANSWER_LEFT_EDGE
                               ? resend->follows_closely && was_silent(subject)
                               : episode->total_dupacks || subject->answer->is_amid_holes;
    const bool has_arrived = subject->direction->vantage == ET_VANTAGE_RECEIVER && was_taken;
    return (et_sign){
        resend->original_frame > resend->frame ||
            (has_passed && (resend->follows_stale_copy || has_arrived)),
        false,
        resend->original_frame ? et_frame_offset_to(resend->frame, resend->original_frame) : 0,
    };
}

/* At the sender, a capture that is known to drop packets is the likelier cause of a hole. */
et_sign et_sign_never_passed(const et_subject *subject)
{
    const bool is_blind = subject->direction->vantage == ET_VANTAGE_SENDER &&
                          et_direction_has(subject->direction, ET_ANOMALY_CAPTURE_GAP);
    return (et_sign){subject->resend->fills_hole && !is_blind, false, 0};
}

/* A receiver that sends D-SACKs would have sent one. */
et_sign et_sign_empty_ack(const et_subject *subject)
{
    const et_retransmission *resend = subject->resend;
    const et_direction *direction = subject->direction;
    const bool is_explained = resend->is_surplus_in_turn
                                  ? !et_sign_own_echo(subject).holds
                                  : direction->idle_acks <= TOLERATED_IDLE_ACKS;
    const bool has_dsack = direction->uses_dsack && resend->seq != 0;
    return (et_sign){resend->surplus_frame && is_explained && !has_dsack, false,
                     resend->surplus_frame};
}

/* Had the original been lost, each later segment would have drawn an ACK, and nothing else. */
et_sign et_sign_missing_ack(const et_subject *subject)
{
    const et_answer *answer = subject->answer;
    return et_sign_by_answer(subject, et_subject_is_answered(subject) &&
                                          answer->kind == ET_ANSWER_LEFT_EDGE &&
                                          is_timer_driven(subject->resend) && was_silent(subject) &&
                                          answer->ack.covers_all && answer->acks_missing > 0 &&
                                          answer->acks_missing != answer->segments_after);
}

/* At the receiver, the time to an ACK is the host's whim. */
et_sign et_sign_too_soon(const et_subject *subject)
{
    const et_direction *direction = subject->direction;
    const et_time delay = subject->answer->delay_us * ET_MICROSECOND;
    const bool holds = et_subject_is_answered(subject) &&
                       direction->vantage != ET_VANTAGE_RECEIVER &&
                       delay < et_rtt_floor(&direction->rtt);
    return (et_sign){holds, false, subject->answer->frame};
}

et_sign et_sign_out_of_turn(const et_subject *subject)
{
    if (subject->resend->straggler_frame)
        return (et_sign){true, false, subject->resend->straggler_frame};
    /* The turn was read with the help of the echo, which may since have turned out forged. */
    const et_answer *answer = subject->answer;
    const bool is_misled = et_direction_has(subject->direction, ET_ANOMALY_FORGED_ECHO) &&
                           answer->kind == ET_ANSWER_LEFT_EDGE &&
                           et_serial_before(answer->ack.tsecr, subject->resend->tsval);
    return et_sign_by_answer(subject, et_subject_is_answered(subject) && answer->is_out_of_turn &&
                                          !is_misled);
}

/* Go-back-N without SACK: an ACK covers several segments because the receiver held them. */
et_sign et_sign_jump(const et_subject *subject)
{
    const et_answer *answer = subject->answer;
    bool holds = false;
    if (answer->kind == ET_ANSWER_BEYOND)
        /* If the hole before it filled only later, the copy too may have been what was held. */
        holds = answer->covers_originals ||
                (answer->is_after_copy ? subject->resend->is_mostly_held : answer->is_amid_holes);
    else if (answer->kind == ET_ANSWER_LEFT_EDGE)
        /* Behind a real hole, those later segments would have drawn duplicate ACKs. */
        holds = answer->covers_originals && answer->segments_after && was_silent(subject) &&
                is_timer_driven(subject->resend);
    return et_sign_by_answer(subject, holds && et_subject_is_answered(subject));
}

et_sign et_sign_in_time(const et_subject *subject)
{
    return et_sign_by_answer(subject, subject->answer->kind != ET_ANSWER_NONE &&
                                          subject->answer->kind != ET_ANSWER_BEFORE &&
                                          !et_sign_too_soon(subject).holds);
}

et_sign et_sign_reported_missing(const et_subject *subject)
{
    const et_retransmission *resend = subject->resend;
    const et_episode *episode = &subject->flow->episodes.items[resend->episode];
    const bool is_asked_for = resend->seq <= subject->direction->acked_to && episode->total_dupacks;
    return (et_sign){resend->unanswered && !subject->previous &&
                         (resend->has_sack_above || is_asked_for),
                     false, 0};
}

et_sign et_sign_one_way(const et_subject *subject)
{
    return (et_sign){et_direction_has(subject->direction, ET_ANOMALY_ONE_WAY), false, 0};
}

et_sign et_sign_reset(const et_subject *subject)
{
    return (et_sign){subject->flow->ending == ET_ENDING_RESET, false, 0};
}

et_sign et_sign_no_answer(const et_subject *subject)
{
    (void)subject;
    return (et_sign){true, false, 0};
}
