/*
 * A needless resend has the cause of whatever misled its sender: a timer is misled by delay or by
 * lost ACKs, and duplicate ACKs by reordering or by duplicates. A path is blamed only for what the
 * packets show it to have done. Otherwise the resend shares the cause of the recovery that swept it
 * up.
 */
#include "cause.h"

enum {
    NEARBY = 64
};

/* Past the sender: whether it went on only when the ACK that this copy drew had reached it. */
static et_cause cause_of_unheard_ack(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    const et_send *send = subject->send;
    const et_ack *answer = subject->answer;
    const et_time round_trip = et_upstream(stream) + stream->direction->downstream;
    if (!answer || send->time - answer->time < et_upstream(stream) + round_trip / 2)
        return ET_CAUSE_DELAY;
    const et_index drawn = et_ack_after(stream, send->packet);
    const et_send *end = stream->sends.items + stream->sends.count;
    const et_send *next = send + 1;
    while (next < end && next->range.start == send->range.start && next - send < NEARBY)
        next++;
    if (next == end || drawn == stream->acks.count)
        return ET_CAUSE_UNKNOWN;
    /* ACKs that were only late release the sender one by one, oldest first. */
    const et_packet *packet = &stream->packets[next->packet];
    const et_packet *ack = et_ack_packet(stream, &stream->acks.items[drawn]);
    if (packet->has_timestamps && ack->has_timestamps)
        return et_serial_before(packet->tsecr, ack->tsval) ? ET_CAUSE_DELAY : ET_CAUSE_ACK_LOSS;
    if (next->role == ET_ROLE_RETRANSMISSION && next->range.start < ack->ack)
        return ET_CAUSE_DELAY;
    const et_time wait = next->time - next[-1].time;
    return wait > round_trip * 3 / 4 && wait < round_trip * 3 / 2 ? ET_CAUSE_ACK_LOSS
                                                                  : ET_CAUSE_DELAY;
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
    const bool was_drawn = stream->direction->uses_dsack
                               ? packet->has_dsack
                               : is_prompt &&
                                     (last->drew == ET_NONE || last->drew <= subject->cell->held) &&
                                     !et_run_has(subject->earlier, subject->cell->brought);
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

/* The earlier copy that was overtaken, if one is known to have been. */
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

/* Duplicate ACKs that no overtaking explains come from needless resends, or the network's copies.
 */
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
    const bool had_duplicates = last != ET_NONE && stream->acks.items[last].dupacks;
    const bool may_duplicate =
        stream->flow->doubts & ET_DOUBT_DUPLICATION || stream->stray_acks >= ET_DUPACK_THRESHOLD;
    return had_duplicates && may_duplicate ? ET_CAUSE_DUPLICATION : ET_CAUSE_UNKNOWN;
}

static et_cause spurious_cause(const et_subject *subject, et_judgement *judgement)
{
    const et_retransmission *resend = subject->resend;
    const et_episode *episode = &subject->stream->flow->episodes.items[resend->episode];
    if (resend->trigger == ET_TRIGGER_TIMEOUT || resend->trigger == ET_TRIGGER_PROBE)
        return subject->earlier.begin < subject->earlier.end || !et_subject_is_answered(subject)
                   ? timer_cause(subject)
                   : ET_CAUSE_UNKNOWN;
    if (resend->trigger == ET_TRIGGER_UNKNOWN)
        return ET_CAUSE_UNKNOWN;
    if (!resend->is_go_back_n && (judgement->reorder_length = overtakers(subject)))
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
