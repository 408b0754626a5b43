/*
 * Puts the ACKs in the order in which they were sent. A receiver's ACK number never falls, and
 * among equal ones the stamps tell. An overtaken ACK then says what it said when it was new.
 */
#include "steps.h"

#include <string.h>

enum {
    LOOK_BACK = 256
};

static et_sent compare(const et_stream *stream, const et_ack *ack, const et_ack *other)
{
    if (ack->ack != other->ack)
        return ack->ack < other->ack ? ET_SENT_EARLIER : ET_SENT_LATER;
    const et_packet *packet = et_ack_packet(stream, ack);
    const et_packet *before = et_ack_packet(stream, other);
    const et_sent order = et_sent_order(stream->reverse, packet, before);
    if (order != ET_SENT_UNKNOWN || packet->has_dsack || before->has_dsack)
        return order;
    /* A block only grows. */
    const bool is_smaller = packet->sack_count && packet->sack[0].start == before->sack[0].start &&
                            packet->sack[0].end < before->sack[0].end;
    return is_smaller ? ET_SENT_EARLIER : ET_SENT_UNKNOWN;
}

/* Moves an ACK back to its place. False if it lies too far back to have one. */
static bool place(et_stream *stream, size_t at)
{
    et_ack *acks = stream->acks.items;
    et_ack ack = acks[at];
    size_t to = at;
    et_sent order = ET_SENT_UNKNOWN;
    while (to > 0 && (order = compare(stream, &ack, &acks[to - 1])) == ET_SENT_EARLIER)
        if (at - --to > LOOK_BACK)
            return false;
    if (to == 0 && stream->knows_una && ack.ack < stream->una)
        return false;
    et_packet *packet = &stream->packets[ack.packet];
    if (order == ET_SENT_SAME && packet->role == ET_ROLE_CONTROL &&
        packet->seq == et_ack_packet(stream, &acks[to - 1])->seq &&
        ack.time - acks[to - 1].time < ET_LEAST_TIMEOUT + et_usual_rtt(stream)) {
        packet->role = ET_ROLE_NETWORK_COPY;
        stream->flow->doubts |= ET_DOUBT_DUPLICATION;
    }
    if (to == at)
        return true;
    ack.time = acks[to].time;
    ack.passed = acks[to].passed;
    memmove(&acks[to + 1], &acks[to], (at - to) * sizeof *acks);
    acks[to] = ack;
    return true;
}

static bool opens_further(const et_stream *stream, const et_ack *ack)
{
    return ack + 1 < stream->acks.items + stream->acks.count && ack[1].ack == ack->ack &&
           et_ack_packet(stream, ack + 1)->window > et_ack_packet(stream, ack)->window;
}

/* Linux's window creeps up on any ACK, but it sends an ACK for a window's sake only to double it.
 */
static et_ack_kind kind_of_repeat(const et_stream *stream, et_ack *ack)
{
    const et_packet *packet = et_ack_packet(stream, ack);
    const et_packet *before = et_ack_packet(stream, ack - 1);
    if (packet->role == ET_ROLE_NETWORK_COPY)
        return ET_ACK_OTHER;
    if (packet->has_dsack)
        return ET_ACK_DUPLICATE;
    /* A SYN-ACK's own timer waits longer. */
    if (packet->flags & ET_TCP_SYN)
        return ack->time - ack[-1].time < ET_LONGEST_ACK_DELAY ? ET_ACK_DUPLICATE : ET_ACK_OTHER;
    const int64_t growth = (int64_t)packet->window - before->window;
    const bool is_scaled = stream->reverse->direction->knows_window_scale;
    ack->opens_window = growth > (is_scaled ? stream->direction->segment_size : 0);
    /* Other stacks announce each read of the application, in a quick run behind the ACK. */
    if (ack->opens_window && ack->time - ack[-1].time < ET_MILLISECOND &&
        (ack[-1].opens_window || opens_further(stream, ack)))
        return ET_ACK_OTHER;
    return packet->role == ET_ROLE_CONTROL && (growth < before->window || !packet->window)
               ? ET_ACK_DUPLICATE
               : ET_ACK_OTHER;
}

static void describe(et_stream *stream, const et_indices *skipped_ids)
{
    et_ack *acks = stream->acks.items;
    const et_ack *last = NULL;
    et_seq una = stream->una;
    if (!stream->knows_una && stream->acks.count)
        una = stream->direction->has_syn ? 0 : et_min(stream->origin, acks[0].ack);
    for (et_ack *ack = acks; ack < acks + stream->acks.count; last = ack++) {
        ack->una = una;
        ack->sack_top = una = ack->ack;
        ack->missing =
            stream->reverse->owns_counter ? (uint16_t)skipped_ids->items[ack->packet] : 0;
        ack->progress = (et_index)(ack - acks);
        ack->kind = ack->ack > ack->una ? ET_ACK_NEWS : ET_ACK_OTHER;
        if (ack->ack > ack->una || !last)
            continue;
        ack->progress = last->progress;
        ack->dupacks = last->dupacks + et_ack_packet(stream, ack)->is_duplicate_ack;
        ack->kind = (uint8_t)kind_of_repeat(stream, ack);
    }
}

void et_order_acks(et_stream *stream, const et_indices *skipped_ids)
{
    et_ack *acks = stream->acks.items;
    size_t count = 0;
    for (size_t i = 0; i < stream->acks.count; i++) {
        if (count < i)
            acks[count] = acks[i];
        count += (count && acks[count].ack > acks[count - 1].ack) || place(stream, count);
    }
    stream->acks.count = count;
    describe(stream, skipped_ids);
}
