/* The tests behind the rules in rules.c, which says what each one means. Each is of one cell. */
#ifndef EIFELTRACE_VERDICT_EVIDENCE_H
#define EIFELTRACE_VERDICT_EVIDENCE_H

#include "eifeltrace/verdict/judgement.h"

typedef struct {
    const et_view *view;
    const et_stream *stream;
    const et_retransmission *resend;
    const et_send *send;
    const et_seq_cell *cell;
    et_run earlier;                 /* the copies of the cell that were sent before it */
    et_run later;                   /* and after it */
    const et_ack *answer;           /* the first ACK to show the cell held, or NULL */
    const et_judgement *judgements; /* of the stretch, up to this retransmission */
} et_subject;

typedef struct {
    bool holds;
    bool is_proof;
    uint8_t assumes; /* et_doubt */
    uint64_t frame;  /* that shows it, or 0 */
} et_sign;

/* What the receiver states outright, and so may be proof: stated.c. */
et_sign et_sign_already_acked(const et_subject *subject);
et_sign et_sign_older_echo(const et_subject *subject);
et_sign et_sign_dsack(const et_subject *subject);
et_sign et_sign_late_echo(const et_subject *subject);
et_sign et_sign_no_xmit_echo(const et_subject *subject);
et_sign et_sign_refused(const et_subject *subject);
et_sign et_sign_repeated(const et_subject *subject);
et_sign et_sign_discarded(const et_subject *subject);
et_sign et_sign_own_echo(const et_subject *subject);

/* What follows from the order, the timing and the absence of packets: implied.c. */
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

static inline const et_send *et_subject_copy(const et_subject *subject, const et_index *copy)
{
    return &subject->stream->sends.items[*copy];
}

/* The transmission before it, if the capture holds one. */
static inline const et_send *et_subject_previous(const et_subject *subject)
{
    const et_run earlier = subject->earlier;
    return earlier.begin < earlier.end ? et_subject_copy(subject, earlier.end - 1) : NULL;
}

static inline bool et_run_has(et_run run, et_index index)
{
    while (run.begin < run.end && *run.begin != index)
        run.begin++;
    return run.begin < run.end;
}

/* Whether an ACK after the copy was the first to report the cell. */
static inline bool et_subject_is_answered(const et_subject *subject)
{
    return subject->answer && subject->answer->passed > subject->send->packet;
}

/* Whether that ACK was cumulative, and the one before it had asked for this packet's bytes. */
static inline bool et_subject_is_at_edge(const et_subject *subject)
{
    return et_subject_is_answered(subject) && subject->cell->held == subject->cell->acked &&
           subject->answer->una >= subject->send->range.start;
}

static inline bool et_subject_is_too_soon(const et_subject *subject)
{
    return et_subject_is_answered(subject) &&
           subject->answer->time - subject->send->time < subject->stream->floor &&
           subject->stream->floor;
}

/* An inference from the answer. */
static inline et_sign et_sign_by_answer(const et_subject *subject, bool holds)
{
    return (et_sign){.holds = holds,
                     .frame = holds ? et_ack_frame(subject->stream, subject->cell->held) : 0};
}

#endif
