/* What follows from the order, the timing and the absence of packets. None of it is proof. */
#include "evidence.h"

enum {
    /* A few unexplained ACKs are window updates. More, and no such ACK can be blamed on a copy. */
    TOLERATED_STRAY_ACKS = 2,
    NEARBY = 64,
};

static bool is_timer_driven(const et_retransmission *resend)
{
    return resend->trigger == ET_TRIGGER_TIMEOUT || resend->trigger == ET_TRIGGER_PROBE;
}

/* Whether the receiver had given no word of a hole by the time that it answered. */
static bool was_silent(const et_subject *subject)
{
    const et_ack *answer = subject->answer;
    return subject->cell->held == 0 ||
           (answer[-1].dupacks == 0 && answer[-1].sack_top == answer->una &&
            answer[-1].kind != ET_ACK_DUPLICATE);
}

/* Whether it arrived after the receiver had taken a newer timestamp, so that PAWS rejected it. */
static bool failed_paws(const et_stream *stream, const et_send *copy, const et_ack *answer)
{
    if (!answer || answer == stream->acks.items || !et_ack_has_echo(stream, answer - 1) ||
        !et_serial_before(copy->tsval, et_ack_packet(stream, answer - 1)->tsecr))
        return false;
    for (const et_send *before = copy; before-- > stream->sends.items && copy - before < NEARBY;)
        if (et_serial_before(copy->tsval, before->tsval) && before->drew != ET_NONE &&
            before->drew < et_ack_index(stream, answer) &&
            et_ack_packet(stream, &stream->acks.items[before->drew])->tsecr == before->tsval)
            return true;
    return false;
}

/* Next to the receiver: whether nothing says that it threw the copy away. */
static bool was_taken(const et_subject *subject, const et_send *copy)
{
    const et_stream *stream = subject->stream;
    if (stream->direction->vantage != ET_VANTAGE_RECEIVER || !et_subject_is_answered(subject))
        return false;
    if (!et_cell_was_at_edge(stream, subject->cell))
        return !et_direction_trusts_sack(stream->direction) && subject->cell->held > 0 &&
               subject->answer[-1].passed > copy->packet;
    /* Its ACK was merely delayed. */
    return !stream->direction->uses_dsack && was_silent(subject) &&
           subject->send->time - copy->time < ET_LEAST_TIMEOUT &&
           (subject->cell->held == 0 || subject->answer[-1].time < copy->time + ET_MILLISECOND);
}

/* An original that a resend overtook counts as arrived, even if PAWS then rejects it. */
et_sign et_sign_seen_arriving(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    for (const et_index *at = subject->earlier.begin; at < subject->earlier.end; at++) {
        const et_send *copy = et_subject_copy(subject, at);
        if (!copy->is_damaged && (copy > subject->send || was_taken(subject, copy) ||
                                  failed_paws(stream, copy, subject->answer)))
            return (et_sign){.holds = true, .frame = stream->packets[copy->packet].frame};
    }
    return (et_sign){0};
}

/* Where the capture is known to drop packets, that is as likely a cause of a hole. */
et_sign et_sign_never_passed(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    if (et_subject_previous(subject) || subject->cell->start < stream->origin ||
        (subject->send->revealer != ET_NONE && !stream->direction->has_syn))
        return (et_sign){0};
    const bool may_be_missed = et_direction_has(stream->direction, ET_ANOMALY_CAPTURE_GAP) &&
                               (stream->direction->vantage == ET_VANTAGE_SENDER ||
                                (subject->answer && subject->cell->brought == ET_NONE));
    return (et_sign){.holds = !may_be_missed};
}

/* A receiver that sends D-SACKs would have sent one. */
et_sign et_sign_empty_ack(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    const et_index held = subject->cell->held;
    if (!subject->answer || (stream->direction->uses_dsack && subject->resend->seq != 0))
        return (et_sign){0};
    et_index drew = subject->send->drew;
    if (drew != ET_NONE && drew > held && subject->cell->brought != subject->resend->send &&
        !et_run_has(subject->later, subject->cell->brought) &&
        stream->acks.items[drew].kind == ET_ACK_DUPLICATE && !et_sign_own_echo(subject).holds)
        return (et_sign){.holds = true, .frame = et_ack_frame(stream, drew)};
    for (const et_index *copy = subject->earlier.begin; copy < subject->earlier.end; copy++) {
        drew = et_subject_copy(subject, copy)->drew;
        if (drew != ET_NONE && drew > held && stream->acks.items[drew].kind == ET_ACK_DUPLICATE &&
            stream->stray_acks <= TOLERATED_STRAY_ACKS + stream->late_arrivals / 2)
            return (et_sign){.holds = true, .frame = et_ack_frame(stream, drew)};
    }
    return (et_sign){0};
}

static uint16_t segments_beyond(const et_subject *subject)
{
    return et_segments(subject->stream, subject->answer->ack - subject->send->new_from);
}

/* A probe follows no word of a loss, and a lost ACK explains the silence, or its lack of a D-SACK.
 */
static bool probes_amid_lost_acks(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    const et_ack *answer = subject->answer;
    return subject->resend->trigger == ET_TRIGGER_PROBE && et_subject_is_answered(subject) &&
           subject->cell->held == subject->cell->acked && was_silent(subject) &&
           et_subject_previous(subject) &&
           (answer->missing ||
            (answer + 1 < stream->acks.items + stream->acks.count && answer[1].missing)) &&
           !et_direction_has(stream->direction, ET_ANOMALY_CAPTURE_GAP);
}

/* Had the original been lost, each later segment would have drawn an ACK, and nothing else. */
et_sign et_sign_missing_ack(const et_subject *subject)
{
    const et_ack *answer = subject->answer;
    if (!et_subject_is_at_edge(subject) && probes_amid_lost_acks(subject))
        return et_sign_by_answer(subject, true);
    return et_sign_by_answer(subject, et_subject_is_at_edge(subject) &&
                                          is_timer_driven(subject->resend) && answer->missing > 0 &&
                                          was_silent(subject) &&
                                          answer->missing != segments_beyond(subject) &&
                                          answer->ack >= et_top_at(subject->stream, answer));
}

et_sign et_sign_too_soon(const et_subject *subject)
{
    return et_sign_by_answer(subject, et_subject_is_too_soon(subject));
}

/* Whether an earlier copy brought the cell, be it one that the capture lacks. */
static bool was_brought_earlier(const et_subject *subject)
{
    const et_index brought = subject->cell->brought;
    return et_subject_is_answered(subject) &&
           (brought == ET_NONE || et_run_has(subject->earlier, brought));
}

static bool is_jumped_over(const et_subject *subject)
{
    return subject->cell->held == subject->cell->acked &&
           subject->answer->una < subject->cell->start;
}

et_sign et_sign_out_of_turn(const et_subject *subject)
{
    return et_sign_by_answer(subject, was_brought_earlier(subject) && !is_jumped_over(subject));
}

/* Whether the answer covers the next bytes too, which only a copy from before can have brought. */
static bool covers_originals(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    const et_seq_cell *next = &stream->cells.items[subject->send->end_cell];
    return subject->answer->ack > next->start && next->brought < subject->resend->send &&
           next->held == subject->cell->held;
}

/* Whether the answer came in its time, and is by its IP ID the next packet that its host sent. */
static bool follows_last_ack(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    const et_ack *answer = subject->answer;
    return subject->cell->held > 0 && stream->reverse->has_counter &&
           (uint16_t)(et_ack_packet(stream, answer - 1)->ip_id + 1) ==
               et_ack_packet(stream, answer)->ip_id &&
           answer->time - subject->send->time < 2 * et_usual_rtt(stream);
}

et_sign et_sign_jump(const et_subject *subject)
{
    if (was_brought_earlier(subject))
        return et_sign_by_answer(subject, is_jumped_over(subject));
    /* Behind a real hole, those later segments would have drawn duplicate ACKs. */
    if (subject->stream->flow->episodes.items[subject->resend->episode].trigger == ET_TRIGGER_FAST)
        return (et_sign){0};
    return et_sign_by_answer(subject, et_subject_is_at_edge(subject) &&
                                          is_timer_driven(subject->resend) &&
                                          covers_originals(subject) && was_silent(subject) &&
                                          !follows_last_ack(subject));
}

et_sign et_sign_in_time(const et_subject *subject)
{
    return et_sign_by_answer(subject, subject->answer && !et_subject_is_too_soon(subject));
}

/* The last ACK still shows the hole, and the transmission before this one was overdue by then. */
et_sign et_sign_reported_missing(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    if (subject->answer || stream->acks.count == 0)
        return (et_sign){0};
    const et_ack *last = &stream->acks.items[stream->acks.count - 1];
    const et_seq start = subject->cell->start;
    const et_send *previous = et_subject_previous(subject);
    const bool is_above = last->sack_top > start;
    if (start < last->ack || (!is_above && start != last->ack))
        return (et_sign){0};
    bool is_overdue = is_above || last->dupacks;
    if (previous && (previous->role == ET_ROLE_RETRANSMISSION || !is_overdue))
        is_overdue = last->turn > et_send_index(stream, previous) + 1 ||
                     last->time - previous->time > 2 * et_usual_rtt(stream) + ET_LEAST_TIMEOUT;
    return (et_sign){.holds = is_overdue, .frame = et_ack_packet(stream, last)->frame};
}

et_sign et_sign_one_way(const et_subject *subject)
{
    return (et_sign){.holds = et_direction_has(subject->stream->direction, ET_ANOMALY_ONE_WAY)};
}

et_sign et_sign_reset(const et_subject *subject)
{
    return (et_sign){.holds = subject->stream->flow->ending == ET_ENDING_RESET};
}

et_sign et_sign_no_answer(const et_subject *subject)
{
    (void)subject;
    return (et_sign){.holds = true};
}
