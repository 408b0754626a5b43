#include "evidence.h"

#include "eifeltrace/flow/fate.h"

static bool has(const et_subject *subject, et_anomaly anomaly)
{
    return et_direction_has(subject->direction, anomaly);
}

/* That another copy arrived proves this one needless only if that copy was sent before it. */
static et_sign another_copy_arrived(const et_subject *subject, bool holds, bool is_certain,
                                    et_frame_offset frame)
{
    return (et_sign){holds, is_certain && subject->resend->is_newest_copy, frame};
}

/* An echo speaks of one packet's head, not of bytes that another packet could have brought. */
static bool is_one_packet(const et_subject *subject)
{
    return subject->resend->length <= subject->direction->segment_size &&
           !subject->resend->is_partly_repeated;
}

static bool trusts_echo(const et_subject *subject)
{
    return subject->resend->has_timestamps && subject->answer->ack.has_echo &&
           !subject->answer->ack.is_echo_stale && !has(subject, ET_ANOMALY_FORGED_ECHO);
}

static bool echoes_older(const et_subject *subject)
{
    return et_subject_is_answered(subject) && trusts_echo(subject) &&
           et_serial_before(subject->answer->ack.tsecr, subject->resend->tsval);
}

et_sign et_sign_paired_delivery(const et_subject *subject)
{
    const et_retransmission *resend = subject->resend;
    return (et_sign){resend->earlier == ET_DELIVERY_DELIVERED, !resend->is_earlier_likely, 0};
}

et_sign et_sign_paired_loss(const et_subject *subject)
{
    const et_retransmission *resend = subject->resend;
    return (et_sign){resend->earlier == ET_DELIVERY_LOST ||
                         resend->earlier == ET_DELIVERY_DISCARDED,
                     !resend->is_earlier_likely, 0};
}

et_sign et_sign_already_acked(const et_subject *subject)
{
    /* A receiver may take back a SACK. */
    return another_copy_arrived(subject, subject->answer->kind == ET_ANSWER_BEFORE,
                                !subject->resend->has_sack_above &&
                                    !has(subject, ET_ANOMALY_STRAY_SACK),
                                subject->answer->frame);
}

/* Only a segment that arrives at the left edge sets the timestamp that the receiver echoes. */
et_sign et_sign_older_echo(const et_subject *subject)
{
    const bool holds = subject->answer->kind == ET_ANSWER_LEFT_EDGE && echoes_older(subject);
    return another_copy_arrived(subject, holds, is_one_packet(subject), subject->answer->frame);
}

/* The network's copy of a needed retransmission draws a D-SACK too, right behind its answer. */
et_sign et_sign_dsack(const et_subject *subject)
{
    const et_retransmission *resend = subject->resend;
    const bool path_copies = has(subject, ET_ANOMALY_DUPLICATION);
    /* The report may be for a copy that the capture missed, or itself a copy. */
    const bool is_miscounted =
        has(subject, ET_ANOMALY_CAPTURE_GAP) || resend->is_dsack_repeat ||
        subject->flow->directions[et_side_other(resend->from)].network_copies;
    const bool is_apart = resend->is_dsack_apart || et_sign_too_soon(subject).holds;
    const bool holds = resend->unreported == 0 && !has(subject, ET_ANOMALY_STRAY_SACK) &&
                       (is_apart || !path_copies || subject->follows_needless);
    return another_copy_arrived(subject, holds, is_apart && !path_copies && !is_miscounted,
                                resend->dsack_frame);
}

/* A duplicate of acknowledged data may set the echoed timestamp (RFC 7323, section 4.3). */
et_sign et_sign_late_echo(const et_subject *subject)
{
    const et_retransmission *resend = subject->resend;
    return another_copy_arrived(subject, resend->is_surplus_echo && echoes_older(subject),
                                is_one_packet(subject) && !has(subject, ET_ANOMALY_DUPLICATION) &&
                                    subject->direction->idle_acks == 0,
                                resend->surplus_frame);
}

static et_detection replay_xmit_echo(const et_subject *subject)
{
    const et_flow *flow = subject->flow;
    if (!subject->direction->uses_xmit)
        return (et_detection){0};
    return et_detect_retransmission(ET_DETECTOR_XMIT_ECHO, flow,
                                    (size_t)(subject->resend - flow->retransmissions.items), NULL);
}

/* No proof: the ACK that had the flag may have been lost. */
et_sign et_sign_no_xmit_echo(const et_subject *subject)
{
    return et_sign_by_answer(subject, replay_xmit_echo(subject).result == ET_RESULT_SPURIOUS &&
                                          !et_sign_own_echo(subject).holds);
}

et_sign et_sign_repeated(const et_subject *subject)
{
    const et_judgement *previous = subject->previous;
    if (!previous || previous->verdict != ET_VERDICT_SPURIOUS)
        return (et_sign){0};
    const et_retransmission *resend = subject->resend;
    const uint64_t frame = subject->flow->retransmissions.items[resend->previous - 1].frame;
    return another_copy_arrived(subject, true, previous->certainty == ET_CERTAINTY_PROVEN,
                                et_frame_offset_to(resend->frame, frame));
}

/* No proof: the original may still be on its way. */
et_sign et_sign_own_echo(const et_subject *subject)
{
    const et_retransmission *resend = subject->resend;
    const uint32_t earlier_tsval =
        resend->previous ? subject->flow->retransmissions.items[resend->previous - 1].tsval
                         : resend->original_tsval;
    return et_sign_by_answer(subject,
                             subject->answer->kind == ET_ANSWER_LEFT_EDGE && trusts_echo(subject) &&
                                 resend->tsval != earlier_tsval &&
                                 !et_serial_before(subject->answer->ack.tsecr, resend->tsval));
}
