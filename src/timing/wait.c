#include "wait.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* Without ACKs nothing leaves the list, so past this many the last one stands for the rest. */
    MOST_SENDINGS = 1 << 18
};

void et_wait_reader_init(et_wait_reader *reader, et_side sender, et_wait_listener listener)
{
    *reader = (et_wait_reader){listener, sender, .repaired_to = INT64_MIN, .now = INT64_MIN};
}

static bool is_data(const et_wait_reader *reader, const et_packet *packet)
{
    return packet->from == reader->sender &&
           (packet->role == ET_ROLE_ORIGINAL || packet->role == ET_ROLE_RETRANSMISSION ||
            packet->role == ET_ROLE_LATE_ORIGINAL);
}

static bool is_ack(const et_wait_reader *reader, const et_packet *packet)
{
    return packet->from != reader->sender && reader->has_sent &&
           (packet->flags & (ET_TCP_ACK | ET_TCP_RST)) == ET_TCP_ACK;
}

static bool add_sending(et_wait_reader *reader, et_first_sending sending)
{
    size_t live = reader->sendings.count - reader->oldest;
    if (live == MOST_SENDINGS) {
        reader->sendings.items[reader->sendings.count - 1].end = sending.end;
        return true;
    }
    if (reader->oldest > live) {
        memcpy(reader->sendings.items, reader->sendings.items + reader->oldest,
               live * sizeof sending);
        reader->sendings.count = live;
        reader->oldest = 0;
    }
    et_first_sending *slot = ET_ARRAY_PUSH(&reader->sendings);
    if (slot)
        *slot = sending;
    return slot != NULL;
}

static bool advance(et_wait_reader *reader, const et_packet *packet)
{
    et_range *outstanding = &reader->outstanding;
    if (is_ack(reader, packet))
        outstanding->start = et_max(outstanding->start, packet->ack);
    if (!is_data(reader, packet))
        return true;
    et_range range = et_packet_range(packet);
    if (!reader->has_sent)
        *outstanding = (et_range){range.start, range.start};
    reader->has_sent = true;
    if (range.end <= outstanding->end)
        return true;
    outstanding->end = range.end;
    return add_sending(reader, (et_first_sending){range.end, packet->time});
}

static void doubt(et_wait *wait)
{
    if (wait->outcome == ET_WAIT_DELIVERED)
        wait->outcome = ET_WAIT_UNCLEAR;
}

/* Whether waiting would have done as well. With the ACKs lost, only a resend could draw another. */
static bool was_avoidable(const et_judgement *judgement)
{
    return judgement->verdict == ET_VERDICT_SPURIOUS && judgement->cause != ET_CAUSE_ACK_LOSS;
}

static bool holds_oldest(const et_wait_reader *reader, et_range range)
{
    return range.start <= reader->outstanding.start && reader->outstanding.start < range.end;
}

static void note_resend(et_wait_reader *reader, et_range range, et_trigger trigger,
                        const et_judgement *judgement)
{
    et_wait *wait = &reader->wait;
    wait->has_resend = true;
    if (was_avoidable(judgement))
        return;
    reader->repaired_to = et_max(reader->repaired_to, range.end);
    if (!holds_oldest(reader, range) && judgement->cause != ET_CAUSE_ACK_LOSS)
        return;
    if (judgement->verdict == ET_VERDICT_UNKNOWN) {
        doubt(wait);
        return;
    }
    wait->outcome = ET_WAIT_LOST;
    wait->resent = reader->now;
    wait->timer_resends += trigger == ET_TRIGGER_TIMEOUT || trigger == ET_TRIGGER_PROBE;
}

static bool take_resend(et_wait_reader *reader, const et_packet *packet, et_trigger trigger,
                        const et_judgement *judgement)
{
    et_range range = et_packet_range(packet);
    if (reader->is_waiting)
        note_resend(reader, range, trigger, judgement);
    et_observed_timeout timeout = {packet->time, reader->now - reader->timer_start,
                                   judgement->verdict, was_avoidable(judgement),
                                   reader->has_timed_out || (packet->flags & ET_TCP_SYN)};
    if (trigger == ET_TRIGGER_TIMEOUT || trigger == ET_TRIGGER_PROBE || holds_oldest(reader, range))
        reader->timer_start = reader->now;
    if (trigger != ET_TRIGGER_TIMEOUT)
        return true;
    reader->has_timed_out = true;
    const et_wait_listener *listener = &reader->listener;
    return !listener->on_timeout || listener->on_timeout(listener->context, &timeout);
}

/* If the capture lacks the oldest segment, the first one after it stands in. */
static void open_wait(et_wait_reader *reader)
{
    while (reader->sendings.items[reader->oldest].end <= reader->outstanding.start)
        reader->oldest++;
    reader->wait = (et_wait){
        .start = reader->now,
        .sent = reader->sendings.items[reader->oldest].time,
        .is_repair = reader->outstanding.start < reader->repaired_to,
        .is_for_syn = reader->has_syn && reader->outstanding.start == 0,
    };
    reader->is_waiting = true;
    reader->timer_start = reader->now;
    reader->has_timed_out = false;
}

/* `ack` is NULL at the end of the flow. */
static bool close_wait(et_wait_reader *reader, const et_packet *ack)
{
    et_wait *wait = &reader->wait;
    reader->is_waiting = false;
    wait->end = reader->now;
    wait->flight = (double)et_range_length(reader->outstanding) / reader->segment_size;
    /* No sender waits so long in silence: the capture missed an ACK, or its clock jumped. */
    if (!ack || (!wait->has_resend && wait->end - wait->start > ET_MAX_RTO))
        doubt(wait);
    else
        wait->sample = ack->rtt;
    return !reader->listener.on_wait || reader->listener.on_wait(reader->listener.context, wait);
}

static bool take_ack(et_wait_reader *reader, const et_packet *packet)
{
    if (packet->ack > reader->outstanding.start)
        return close_wait(reader, packet);
    if (packet->window == 0)
        doubt(&reader->wait);
    return true;
}

bool et_wait_reader_feed(et_wait_reader *reader, const et_flow *flow,
                         const et_judgements *judgements)
{
    reader->has_syn = flow->directions[reader->sender].has_syn;
    reader->segment_size = (double)et_max(1, flow->directions[reader->sender].segment_size);
    const et_retransmission *resends = flow->retransmissions.items;
    size_t next = 0;
    for (size_t i = 0; i < flow->trace.count; i++) {
        const et_packet *packet = &flow->trace.items[i];
        if (reader->now == INT64_MIN)
            reader->timer_start = packet->time;
        reader->now = et_max(reader->now, packet->time);
        while (next < flow->retransmissions.count && resends[next].frame < packet->frame)
            next++;
        bool is_resend = next < flow->retransmissions.count &&
                         resends[next].frame == packet->frame && packet->from == reader->sender;
        if (is_resend &&
            !take_resend(reader, packet, resends[next].trigger, &judgements->retransmissions[next]))
            return false;
        if (reader->is_waiting && is_ack(reader, packet) && !take_ack(reader, packet))
            return false;
        if (!advance(reader, packet))
            return false;
        if (!reader->is_waiting && !et_range_is_empty(reader->outstanding))
            open_wait(reader);
    }
    return true;
}

bool et_wait_reader_finish(et_wait_reader *reader)
{
    return !reader->is_waiting || close_wait(reader, NULL);
}

void et_wait_reader_free(et_wait_reader *reader)
{
    free(reader->sendings.items);
    *reader = (et_wait_reader){0};
}
