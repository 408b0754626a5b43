/*
 * A needless resend has the cause of whatever misled its sender: a timer is misled by delay or by
 * lost ACKs, and duplicate ACKs by reordering or by duplicates. A path is blamed only for what the
 * packets show it to have done. Otherwise the resend shares the cause of the recovery that swept it
 * up.
 */
#include "cause.h"

enum {
    NEARBY = 64,
    FARTHEST = 1024,
};

/* An ACK that has not reached the sender by then is lost. */
#define LONGEST_DELAY (30 * ET_SECOND)

/* The first packet after the copy to show that its sender had heard more; NULL if none is near. */
static const et_packet *next_echo(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    const et_packet *own = &stream->packets[subject->send->packet];
    const et_packet *end = stream->packets + stream->packet_count;
    for (const et_packet *packet = own + 1; packet < end && packet - own < FARTHEST; packet++)
        if (packet->from == own->from && packet->has_timestamps && packet->flags & ET_TCP_ACK &&
            (!(own->flags & ET_TCP_ACK) || et_serial_before(own->tsecr, packet->tsecr)))
            return packet;
    return NULL;
}

/* Whether the sender fell silent before the copy, and went on a round trip after it. */
static et_cause cause_by_timing(const et_subject *subject, const et_ack *drawn, et_time round_trip)
{
    const et_stream *stream = subject->stream;
    const et_send *send = subject->send;
    const et_send *end = stream->sends.items + stream->sends.count;
    const et_send *next = send + 1;
    while (next < end && next->range.start == send->range.start && next - send < NEARBY)
        next++;
    if (next == end)
        return ET_CAUSE_UNKNOWN;
    if (next->role == ET_ROLE_RETRANSMISSION && next->range.start < drawn->ack)
        return ET_CAUSE_DELAY;
    const et_time wait = next->time - next[-1].time;
    const bool had_queued = send > stream->sends.items &&
                            send->time - send[-1].time < et_max(wait * 3 / 2, ET_LEAST_TIMEOUT / 2);
    return !had_queued && wait > round_trip * 3 / 4 && wait < round_trip * 3 / 2 ? ET_CAUSE_ACK_LOSS
                                                                                 : ET_CAUSE_DELAY;
}

/* Past the sender: whether it went on only when the ACK that this copy drew had reached it. */
static et_cause cause_of_unheard_ack(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    const et_ack *answer = subject->answer;
    const et_time round_trip = et_upstream(stream) + stream->direction->downstream;
    if (!answer || subject->send->time - answer->time < et_upstream(stream) + round_trip / 2)
        return ET_CAUSE_DELAY;
    const et_index drawn = et_ack_after(stream, subject->send->packet);
    if (drawn == stream->acks.count)
        return ET_CAUSE_UNKNOWN;
    const et_packet *first = et_ack_packet(stream, answer);
    const et_packet *second = et_ack_packet(stream, &stream->acks.items[drawn]);
    const et_packet *own = &stream->packets[subject->send->packet];
    if (!first->has_timestamps || !second->has_timestamps || first->tsval == second->tsval ||
        (own->flags & ET_TCP_ACK && own->tsecr == first->tsval))
        return cause_by_timing(subject, &stream->acks.items[drawn], round_trip);
    /* ACKs that were only late reach the sender in the end, oldest first. */
    const et_packet *heard = next_echo(subject);
    if (heard)
        return et_serial_before(heard->tsecr, second->tsval) ? ET_CAUSE_DELAY : ET_CAUSE_ACK_LOSS;
    const et_packet *last = &stream->packets[stream->sends.items[stream->sends.count - 1].packet];
    return last->time - answer->time > LONGEST_DELAY ? ET_CAUSE_ACK_LOSS : ET_CAUSE_UNKNOWN;
}

/* Whether a copy from before drew an ACK after the first one, and so had been slow. */
static bool has_late_copy(const et_subject *subject)
{
    for (const et_index *copy = subject->earlier.begin; copy < subject->earlier.end; copy++) {
        const et_index drew = et_subject_copy(subject, copy)->drew;
        if (drew != ET_NONE && drew > subject->cell->held)
            return true;
    }
    return false;
}

static et_cause timer_cause(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    if (!et_subject_is_answered(subject))
        return cause_of_unheard_ack(subject);
    const et_ack *answer = subject->answer;
    const et_packet *packet = et_ack_packet(stream, answer);
    const et_send *original = et_subject_copy(subject, subject->earlier.begin);
    const et_send *last = subject->send;
    for (const et_index *copy = subject->later.begin; copy < subject->later.end; copy++)
        if (et_subject_copy(subject, copy)->packet < answer->passed)
            last = et_subject_copy(subject, copy);
    /* A copy itself must have drawn the first ACK to get through, as promptly as any. */
    const et_time delay = answer->time - last->time;
    const bool is_prompt =
        delay >= stream->floor && delay <= 2 * et_usual_rtt(stream) + ET_LEAST_TIMEOUT;
    const bool was_drawn =
        stream->direction->uses_dsack
            ? packet->has_dsack
            : is_prompt && (last->drew == ET_NONE || last->drew <= subject->cell->held) &&
                  !et_run_has(subject->earlier, subject->cell->brought) && !has_late_copy(subject);
    if (!was_drawn && !(answer->missing && is_prompt && answer->ack >= last->top))
        return ET_CAUSE_DELAY;
    if (stream->reverse->has_counter && subject->cell->held > 0 &&
        subject->view->skipped_ids.items[answer->packet] == 0)
        return ET_CAUSE_DELAY;
    /* One ACK may be held back for two segments, but not for long. */
    const bool may_be_delayed = et_segments(stream, answer->ack - answer->una) <= 1 &&
                                subject->send->time - original->time < ET_LEAST_TIMEOUT;
    return may_be_delayed && !answer->missing ? ET_CAUSE_DELAY : ET_CAUSE_ACK_LOSS;
}

/* Whether it repeats a resend that nothing sent later was known to have overtaken. */
static bool is_impatient(const et_subject *subject)
{
    const et_send *previous = et_subject_previous(subject);
    const et_index last = subject->resend->last_ack;
    return previous && previous->role == ET_ROLE_RETRANSMISSION && last != ET_NONE &&
           et_direction_trusts_sack(subject->stream->direction) && !previous->overtakers &&
           subject->stream->acks.items[last].sack_top <= previous->top;
}

/* Where the path copies packets, the resend alone may have drawn it. */
static bool has_sure_dsack(const et_subject *subject)
{
    return subject->cell->first_dsack != ET_NONE &&
           !(subject->stream->flow->doubts & ET_DOUBT_DUPLICATION);
}

/* How many segments overtook an earlier copy; 0 if none is known to have. */
static uint32_t overtakers(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    for (const et_index *at = subject->earlier.begin; at < subject->earlier.end; at++) {
        const et_send *copy = et_subject_copy(subject, at);
        if (copy->overtakers)
            return copy->overtakers;
    }
    /* The resend filled the hole, and yet an earlier copy arrived. */
    const et_send *previous = et_subject_previous(subject);
    if (!previous || subject->cell->brought != subject->resend->send ||
        subject->resend->last_ack == ET_NONE)
        return 0;
    /* A spare ACK has other causes too. */
    if (!stream->direction->is_reordered && !has_sure_dsack(subject))
        return 0;
    const et_ack *prompt = &stream->acks.items[subject->resend->last_ack];
    if (prompt->sack_top > subject->cell->start && prompt->sack_top > prompt->ack)
        return (uint32_t)et_max(
            1, et_segments(stream, subject->answer[-(subject->cell->held > 0)].sack_top -
                                       previous->range.end));
    const bool came_late = previous > subject->send ||
                           (previous->drew != ET_NONE && previous->drew > subject->cell->held);
    return came_late ? (uint32_t)et_max(
                           1, et_segments(stream, subject->answer->ack - previous->range.end))
                     : 0;
}

/* Duplicate ACKs that no overtaking explains come from needless resends, or from copies. */
static et_cause duplicates_cause(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    const et_index last = subject->resend->last_ack;
    for (et_index at = last; at != ET_NONE && last - at < NEARBY; at--) {
        const et_ack *ack = &stream->acks.items[at];
        const et_send *drawer =
            ack->drawn_by == ET_NONE ? NULL : &stream->sends.items[ack->drawn_by];
        if (ack->ack > ack->una)
            break;
        if (drawer && drawer->record < subject->send->record) {
            const et_judgement *judgement = &subject->judgements[drawer->record];
            return judgement->verdict == ET_VERDICT_SPURIOUS ? judgement->cause
                                                             : ET_CAUSE_GO_BACK_N;
        }
    }
    /* SACK blocks above the bytes are no copies: later data did arrive first. */
    if (last != ET_NONE && stream->acks.items[last].sack_top > subject->cell->start &&
        stream->acks.items[last].sack_top > stream->acks.items[last].ack)
        return has_sure_dsack(subject) && !is_impatient(subject) ? ET_CAUSE_REORDERING
                                                                 : ET_CAUSE_UNKNOWN;
    const bool had_duplicates = last != ET_NONE && stream->acks.items[last].dupacks;
    /* The sender had duplicate ACKs that the receiver never sent. */
    if (!had_duplicates && last != ET_NONE && stream->direction->vantage == ET_VANTAGE_RECEIVER &&
        !(stream->flow->doubts & ET_DOUBT_GAPS) && !stream->direction->uses_sack &&
        subject->resend->seq == stream->acks.items[last].ack)
        return ET_CAUSE_DUPLICATION;
    const bool may_duplicate =
        stream->flow->doubts & ET_DOUBT_DUPLICATION || stream->stray_acks >= ET_DUPACK_THRESHOLD;
    return had_duplicates && may_duplicate ? ET_CAUSE_DUPLICATION : ET_CAUSE_UNKNOWN;
}

/* The record of the resent SYN that a SYN-ACK answers, or ET_NONE. */
static et_index resent_syn(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    const et_retransmission *resends = stream->flow->retransmissions.items;
    if (stream->side != ET_SERVER || !(stream->packets[subject->send->packet].flags & ET_TCP_SYN))
        return ET_NONE;
    for (et_index at = subject->send->record; at-- > 0 && subject->send->record - at < NEARBY;)
        if (resends[at].from == ET_CLIENT && resends[at].seq == 0 && resends[at].controls)
            return at;
    return ET_NONE;
}

static et_cause spurious_cause(const et_subject *subject, et_judgement *judgement)
{
    const et_retransmission *resend = subject->resend;
    const et_episode *episode = &subject->stream->flow->episodes.items[resend->episode];
    /* The peer would not take the first SYN, which is no fault of the path. */
    if (et_sign_refused(subject).holds)
        return ET_CAUSE_UNKNOWN;
    const et_index syn = resent_syn(subject);
    if (syn != ET_NONE && subject->judgements[syn].verdict == ET_VERDICT_SPURIOUS)
        return subject->judgements[syn].cause;
    if (resend->trigger == ET_TRIGGER_TIMEOUT || resend->trigger == ET_TRIGGER_PROBE)
        return subject->earlier.begin < subject->earlier.end || !et_subject_is_answered(subject)
                   ? timer_cause(subject)
                   : ET_CAUSE_UNKNOWN;
    if (resend->trigger == ET_TRIGGER_UNKNOWN)
        return ET_CAUSE_UNKNOWN;
    if (!resend->is_go_back_n && !is_impatient(subject) &&
        (judgement->reorder_length = overtakers(subject)))
        return ET_CAUSE_REORDERING;
    if (resend->trigger == ET_TRIGGER_FAST)
        return duplicates_cause(subject);
    const et_judgement *opener = &subject->judgements[episode->opener];
    if (opener->verdict == ET_VERDICT_GENUINE)
        return ET_CAUSE_GO_BACK_N;
    return resend->is_go_back_n && episode->trigger != ET_TRIGGER_TIMEOUT ? ET_CAUSE_DELAY
                                                                          : opener->cause;
}

static et_lost where_lost(const et_subject *subject, const et_judgement *judgement)
{
    const et_stream *stream = subject->stream;
    const et_fate fate = subject->view->fates.count
                             ? subject->view->fates.items[subject->send->packet]
                             : (et_fate){0};
    if (fate.previous != ET_PREVIOUS_UNKNOWN)
        return fate.previous == ET_PREVIOUS_UNSEEN ? ET_LOST_BEFORE
               : fate.previous == ET_PREVIOUS_LOST ? ET_LOST_BETWEEN
                                                   : ET_LOST_AFTER;
    if (judgement->was_discarded)
        return ET_LOST_AFTER;
    if (et_subject_previous(subject)) {
        if (fate.earlier == ET_DELIVERY_LOST)
            return ET_LOST_BETWEEN;
        return fate.delivery == ET_DELIVERY_UNKNOWN ? ET_LOST_AFTER : ET_LOST_UNKNOWN;
    }
    return et_sign_never_passed(subject).holds &&
                   (stream->direction->has_syn || subject->cell->start >= stream->origin)
               ? ET_LOST_BEFORE
               : ET_LOST_UNKNOWN;
}

void et_find_cause(const et_subject *subject, et_judgement *judgement)
{
    if (judgement->verdict == ET_VERDICT_SPURIOUS) {
        judgement->cause = spurious_cause(subject, judgement);
    } else if (judgement->verdict == ET_VERDICT_GENUINE) {
        judgement->cause = ET_CAUSE_LOSS;
        judgement->lost = where_lost(subject, judgement);
    }
}
