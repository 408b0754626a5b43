/*
 * What the receiver states outright. That another copy arrived proves this one needless only if
 * that copy was sent before it, so each proof also asks for the order of sending.
 */
#include "evidence.h"

enum {
    NEARBY = 128 /* bounds each search */
};

static const et_packet *own_packet(const et_subject *subject)
{
    return &subject->stream->packets[subject->send->packet];
}

static bool was_surely_sent_after(const et_subject *subject, const et_send *copy)
{
    const et_stream *stream = subject->stream;
    const et_packet *own = own_packet(subject);
    const et_packet *other = &stream->packets[copy->packet];
    const et_sent order = et_sent_order(stream, own, other);
    if (own->flags & other->flags & ET_TCP_ACK && own->ack < other->ack)
        return false;
    if (order == ET_SENT_LATER)
        return own->tsval != other->tsval || (int16_t)(own->ip_id - other->ip_id) > 0;
    return order == ET_SENT_UNKNOWN && stream->direction->vantage == ET_VANTAGE_SENDER &&
           !stream->direction->has_holes && copy < subject->send;
}

/*
 * Whether the copy may have drawn the ACK, however the capture filed the two. At the sender, the
 * way to the receiver and back leaves less room for that, unless the ACK echoes the copy.
 */
static bool may_precede(const et_stream *stream, const et_send *copy, const et_ack *ack)
{
    const et_packet *packet = et_ack_packet(stream, ack);
    const bool is_echoed = packet->has_timestamps && packet->tsecr == copy->tsval;
    const et_time way = stream->direction->vantage == ET_VANTAGE_SENDER && !is_echoed
                            ? stream->direction->downstream
                            : 0;
    return copy->packet < ack->packet || copy->time - packet->time < ET_MERGE_ERROR - way;
}

static int later_copies_before(const et_subject *subject, const et_ack *ack)
{
    int count = 0;
    for (const et_index *copy = subject->later.begin; copy < subject->later.end; copy++)
        count += may_precede(subject->stream, et_subject_copy(subject, copy), ack);
    return count;
}

static bool surely_follows_earlier(const et_subject *subject)
{
    for (const et_index *copy = subject->earlier.begin; copy < subject->earlier.end; copy++)
        if (!was_surely_sent_after(subject, et_subject_copy(subject, copy)))
            return false;
    return subject->earlier.begin < subject->earlier.end;
}

/* A receiver may take back a SACK, so only a cumulative ACK is proof. */
et_sign et_sign_already_acked(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    const et_seq_cell *cell = subject->cell;
    if (!et_cell_was_held_before(stream, cell, subject->send) ||
        et_run_has(subject->later, cell->brought))
        return (et_sign){0};
    const et_ack *ack = cell->acked == ET_NONE ? NULL : &stream->acks.items[cell->acked];
    const bool is_proof = ack && !may_precede(stream, subject->send, ack) &&
                          !later_copies_before(subject, ack) && surely_follows_earlier(subject);
    const bool has_stamps = own_packet(subject)->has_timestamps || stream->has_counter;
    return (et_sign){true, is_proof, ET_DOUBT_GAPS | (has_stamps ? 0 : ET_DOUBT_DUPLICATION),
                     et_ack_frame(stream, cell->held)};
}

static bool echoes_older(const et_subject *subject)
{
    return et_subject_is_answered(subject) && own_packet(subject)->has_timestamps &&
           et_ack_has_echo(subject->stream, subject->answer) &&
           et_serial_before(et_ack_packet(subject->stream, subject->answer)->tsecr,
                            subject->send->tsval);
}

/* An echo speaks of one packet's head, not of bytes that another packet could have brought. */
static bool is_one_packet(const et_subject *subject)
{
    const et_seq_cell *cell = subject->cell;
    const int64_t size = et_max(subject->stream->direction->segment_size, 1);
    if (cell->start == subject->answer->una)
        return cell[1].start - cell->start <= size;
    return subject->resend->length <= size && !later_copies_before(subject, subject->answer);
}

/* Only a segment that arrives at the left edge sets the timestamp that the receiver echoes. */
et_sign et_sign_older_echo(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    if (!et_subject_is_at_edge(subject) || !echoes_older(subject))
        return (et_sign){0};
    const uint32_t echo = et_ack_packet(stream, subject->answer)->tsecr;
    const bool is_first = subject->cell->held == 0;
    const bool is_new = is_first ? stream->direction->has_syn && subject->answer->una == 0
                                 : et_ack_packet(stream, subject->answer - 1)->tsecr != echo;
    bool names_copy = false;
    for (const et_index *copy = subject->earlier.begin; copy < subject->earlier.end; copy++)
        names_copy |= et_subject_copy(subject, copy)->tsval == echo;
    const bool has_earlier = subject->earlier.begin < subject->earlier.end;
    return (et_sign){names_copy || (is_new && has_earlier) ||
                         (is_new && stream->flow->doubts & ET_DOUBT_GAPS),
                     names_copy && is_new && is_one_packet(subject), ET_DOUBT_RECEIVER,
                     et_ack_frame(stream, subject->cell->held)};
}

/*
 * With n reports, n + 1 copies arrived. If fewer than n had been sent after this one, one from
 * before it is among them. Returns the first report that shows it, and its number.
 */
static const et_ack *counted_report(const et_subject *subject, int *number)
{
    const et_stream *stream = subject->stream;
    *number = 1;
    for (et_index link = subject->cell->first_dsack; link != ET_NONE;
         link = stream->dsacks.items[link].next, ++*number) {
        const et_ack *ack = &stream->acks.items[stream->dsacks.items[link].ack];
        int later = 0;
        for (const et_index *copy = subject->later.begin; copy < subject->later.end; copy++)
            later += et_subject_copy(subject, copy)->packet < ack->packet;
        if (ack->packet > subject->send->packet && later < *number)
            return ack;
    }
    return NULL;
}

/* A skipped IP ID may be a copy that the capture missed. */
static bool may_miss_copy(const et_subject *subject, const et_ack *report)
{
    const et_stream *stream = subject->stream;
    const et_index after = et_send_after(stream, report->packet);
    return stream->sends.items[after - (after == stream->sends.count)].skipped_ids !=
           et_subject_copy(subject, subject->earlier.begin)->skipped_ids;
}

/* The network's copy of a needed retransmission draws a D-SACK too, right behind its answer. */
et_sign et_sign_dsack(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    int number;
    const et_ack *report = counted_report(subject, &number);
    if (!report || !et_direction_trusts_sack(stream->direction))
        return (et_sign){0};
    const et_ack *answer = subject->answer;
    const bool is_apart = !et_subject_is_answered(subject) || et_subject_is_too_soon(subject) ||
                          (report > answer && report->first_news > answer[1].first_news);
    const size_t index = subject->send->record;
    const bool follows_needless = index > 0 &&
                                  subject->resend[-1].episode == subject->resend->episode &&
                                  subject->judgements[index - 1].verdict == ET_VERDICT_SPURIOUS;
    const bool has_earlier = subject->earlier.begin < subject->earlier.end;
    /* Without IP IDs, a second equal report may be the first again. */
    const bool is_proof = is_apart && surely_follows_earlier(subject) &&
                          !may_miss_copy(subject, report) &&
                          later_copies_before(subject, report) < number &&
                          (number == 1 || stream->reverse->has_counter);
    const bool path_copies = et_direction_has(stream->direction, ET_ANOMALY_DUPLICATION);
    return (et_sign){has_earlier ? is_apart || !path_copies || follows_needless : !path_copies,
                     is_proof, ET_DOUBT_DUPLICATION | ET_DOUBT_GAPS | ET_DOUBT_RECEIVER,
                     et_ack_packet(stream, report)->frame};
}

/* Whether no other packet with its TSval can have set TS.Recent, at that ACK number. */
static bool has_own_tick(const et_subject *subject, et_seq ack)
{
    const et_stream *stream = subject->stream;
    for (int step = -1; step <= 1; step += 2) {
        int left = NEARBY;
        for (et_index at = subject->send->packet + (et_index)step; at < stream->packet_count;
             at += (et_index)step) {
            const et_packet *packet = &stream->packets[at];
            if (packet->from == stream->side && packet->tsval != subject->send->tsval)
                break;
            if (--left == 0 ||
                (packet->from == stream->side && packet->seq + (packet->length > 0) <= ack &&
                 packet->role != ET_ROLE_CAPTURE_COPY))
                return false;
        }
    }
    return true;
}

/* A duplicate of acknowledged data may set the echoed timestamp (RFC 7323, section 4.3). */
et_sign et_sign_late_echo(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    const et_index drew = subject->send->drew;
    if (drew == ET_NONE || drew <= subject->cell->acked || !echoes_older(subject))
        return (et_sign){0};
    const et_ack *ack = &stream->acks.items[drew];
    const et_packet *packet = et_ack_packet(stream, ack);
    if (ack->kind != ET_ACK_DUPLICATE || packet->tsecr != subject->send->tsval ||
        et_ack_packet(stream, ack - 1)->tsecr == packet->tsecr || !has_own_tick(subject, ack->ack))
        return (et_sign){0};
    const bool is_proof = subject->resend->length <= stream->direction->segment_size &&
                          !later_copies_before(subject, ack) && surely_follows_earlier(subject) &&
                          stream->stray_acks == 0 && !may_miss_copy(subject, ack);
    return (et_sign){true, is_proof, ET_DOUBT_DUPLICATION | ET_DOUBT_GAPS | ET_DOUBT_RECEIVER,
                     packet->frame};
}

/* No proof: the ACK that had the flag may have been lost. */
et_sign et_sign_no_xmit_echo(const et_subject *subject)
{
    return et_sign_by_answer(
        subject, subject->stream->direction->uses_xmit && !et_sign_own_echo(subject).holds &&
                     et_detect_retransmission(ET_DETECTOR_XMIT_ECHO, subject->view,
                                              subject->send->record, NULL)
                             .result == ET_RESULT_SPURIOUS);
}

/* Whatever answers a SYN, a reset or an older connection's ACK, shows that it arrived. */
et_sign et_sign_refused(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    if (subject->cell->start != 0 || !(own_packet(subject)->flags & ET_TCP_SYN) ||
        !et_subject_previous(subject))
        return (et_sign){0};
    const et_index first = et_subject_copy(subject, subject->earlier.begin)->packet;
    for (et_index at = first; at < subject->send->packet && at < first + NEARBY; at++) {
        const et_packet *packet = &stream->packets[at];
        if (packet->from != stream->side && !packet->icmp &&
            (packet->role == ET_ROLE_STRAY || packet->flags & ET_TCP_RST))
            return (et_sign){.holds = true, .frame = packet->frame};
    }
    return (et_sign){0};
}

et_sign et_sign_repeated(const et_subject *subject)
{
    const et_send *previous = et_subject_previous(subject);

    if (!previous || previous->record >= subject->send->record || subject->cell->was_reneged ||
        subject->cell->start >= previous->new_from)
        return (et_sign){0};
    const et_judgement *judgement = &subject->judgements[previous->record];
    return (et_sign){judgement->verdict == ET_VERDICT_SPURIOUS,
                     judgement->certainty == ET_CERTAINTY_PROVEN &&
                         subject->cell->acked != ET_NONE &&
                         was_surely_sent_after(subject, previous),
                     judgement->assumes, subject->stream->packets[previous->packet].frame};
}

et_sign et_sign_discarded(const et_subject *subject)
{
    const et_send *previous = et_subject_previous(subject);
    bool are_damaged = previous != NULL;
    for (const et_index *copy = subject->earlier.begin; copy < subject->earlier.end; copy++)
        are_damaged &= et_subject_copy(subject, copy)->is_damaged;
    const bool was_reneged =
        subject->cell->was_reneged && !et_run_has(subject->earlier, subject->cell->brought);
    return (et_sign){.holds = are_damaged || was_reneged,
                     .frame = previous ? subject->stream->packets[previous->packet].frame : 0};
}

/* No proof: the original may still be on its way. */
et_sign et_sign_own_echo(const et_subject *subject)
{
    const et_send *previous = et_subject_previous(subject);
    return et_sign_by_answer(
        subject, et_subject_is_at_edge(subject) && own_packet(subject)->has_timestamps &&
                     subject->cell->start - subject->answer->una <
                         et_max(subject->stream->direction->segment_size, 1) &&
                     et_ack_has_echo(subject->stream, subject->answer) && !echoes_older(subject) &&
                     (!previous || previous->tsval != subject->send->tsval));
}
