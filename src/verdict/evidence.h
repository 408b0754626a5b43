/* The tests behind the rules in rules.c, which says what each one means. */
#ifndef EIFELTRACE_VERDICT_EVIDENCE_H
#define EIFELTRACE_VERDICT_EVIDENCE_H

#include "eifeltrace/verdict/judgement.h"

typedef struct {
    const et_flow *flow;
    const et_direction *direction;
    const et_retransmission *resend;
    const et_answer *answer;
    const et_judgement *previous; /* on the last retransmission of the same bytes, or NULL */
    bool follows_needless;        /* the retransmission before it in its episode was spurious */
} et_subject;

typedef struct {
    bool holds;
    bool is_proof;
    et_frame_offset frame; /* that shows it */
} et_sign;

/* What a capture or the receiver states outright: evidence_stated.c. */
et_sign et_sign_paired_delivery(const et_subject *subject);
et_sign et_sign_paired_loss(const et_subject *subject);
et_sign et_sign_already_acked(const et_subject *subject);
et_sign et_sign_older_echo(const et_subject *subject);
et_sign et_sign_dsack(const et_subject *subject);
et_sign et_sign_late_echo(const et_subject *subject);
et_sign et_sign_no_xmit_echo(const et_subject *subject);
et_sign et_sign_repeated(const et_subject *subject);
et_sign et_sign_own_echo(const et_subject *subject);

/* What follows from the order, the timing and the absence of packets: evidence_implied.c. */
et_sign et_sign_seen_arriving(const et_subject *subject);
et_sign et_sign_never_passed(const et_subject *subject);
et_sign et_sign_empty_ack(const et_subject *subject);
et_sign et_sign_missing_ack(const et_subject *subject);
et_sign et_sign_too_soon(const et_subject *subject);
et_sign et_sign_out_of_turn(const et_subject *subject);
et_sign et_sign_jump(const et_subject *subject);
et_sign et_sign_in_time(const et_subject *subject);
et_sign et_sign_reported_missing(const et_subject *subject);
et_sign et_sign_one_way(const et_subject *subject);
et_sign et_sign_reset(const et_subject *subject);
et_sign et_sign_no_answer(const et_subject *subject);

/* Whether ACKs after the copy completed the report of its bytes. */
static inline bool et_subject_is_answered(const et_subject *subject)
{
    return subject->resend->unanswered == 0 && subject->answer->kind != ET_ANSWER_BEFORE;
}

/* An inference from the answer. */
static inline et_sign et_sign_by_answer(const et_subject *subject, bool holds)
{
    return (et_sign){holds, false, subject->answer->frame};
}

#endif
