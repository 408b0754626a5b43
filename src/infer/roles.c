/*
 * What a segment is that passes out of sequence. It is a retransmission if higher bytes had been
 * sent before it. So it is held against the first packet that showed such bytes: if it was sent
 * before that one it is an original which was overtaken, and if it has an earlier frame's very
 * stamps it is the network's copy. Without stamps, time tells: a resend needs a round trip to be
 * asked for.
 */
#include "steps.h"

enum {
    NEARBY = 256 /* bounds each search */
};

static const et_packet *packet_of(const et_stream *stream, const et_send *send)
{
    return &stream->packets[send->packet];
}

static et_run copies_of(const et_stream *stream, const et_send *send)
{
    return et_cell_copies(stream, &stream->cells.items[send->first_cell]);
}

/* The first send to reach past `seq`, or else the one at `last`. */
static et_send *first_above(et_stream *stream, et_seq seq, size_t last)
{
    return &stream->sends.items[et_min(et_send_above(stream, seq), (int64_t)last)];
}

/* A resend bears its sender's present stamps, so one with outdated ones is none. */
static bool is_outdated(const et_stream *stream, const et_send *send)
{
    for (const et_send *before = send; before > stream->sends.items && send - before < 4;)
        if (et_sent_order(stream, packet_of(stream, send), packet_of(stream, --before)) ==
            ET_SENT_EARLIER)
            return true;
    return false;
}

/* Each SYN that arrives draws a SYN-ACK of its own, however close together they are. */
static bool answers_another_syn(const et_stream *stream, const et_send *send)
{
    int owed = 0;
    if (!(packet_of(stream, send)->flags & ET_TCP_SYN) || stream->side != ET_SERVER)
        return false;
    for (et_index i = 0; i < send->packet && i < 64; i++)
        if (stream->packets[i].flags & ET_TCP_SYN && et_is_own(&stream->packets[i]))
            owed += stream->packets[i].from == stream->side ? -1 : 1;
    return owed > 0;
}

/* For a repeat that no stamp sets apart from `twin`. Some stacks resend with the first IP ID. */
static bool looks_copied(const et_stream *stream, const et_send *send, const et_send *twin,
                         et_sent order)
{
    const et_time delay = send->time - twin->time;
    const et_time round_trip = et_least_round_trip(stream);
    if (answers_another_syn(stream, send))
        return false;
    if (stream->direction->vantage == ET_VANTAGE_SENDER && delay >= round_trip / 2)
        return false;
    if (is_outdated(stream, send))
        return true;
    if (order == ET_SENT_SAME)
        return delay < ET_LEAST_TIMEOUT ||
               (packet_of(stream, send)->has_timestamps && delay > ET_LONGEST_ACK_DELAY);
    /* No timer is so quick, so on a fast path a real resend follows an ACK. */
    const et_index ack = et_ack_after(stream, twin->packet);
    if (stream->direction->vantage == ET_VANTAGE_SENDER)
        return delay < ET_MILLISECOND &&
               (ack == stream->acks.count || stream->acks.items[ack].passed > send->packet);
    /* A queue that has stalled releases the copies of several timeouts back to back. */
    if (twin->role == ET_ROLE_RETRANSMISSION && !(stream->flow->doubts & ET_DOUBT_DUPLICATION))
        return false;
    return send[-1].range.start == send->range.start
               ? send->time - send[-1].time < et_min(round_trip, ET_LEAST_TIMEOUT)
               : delay < round_trip / 2;
}

static bool is_network_copy(const et_stream *stream, const et_send *send)
{
    const et_packet *packet = packet_of(stream, send);
    const et_run copies = copies_of(stream, send);
    for (const et_index *copy = copies.end; copy-- > copies.begin;) {
        const et_send *twin = &stream->sends.items[*copy];
        const et_packet *other = packet_of(stream, twin);
        if (twin >= send || twin->role == ET_ROLE_NETWORK_COPY || other->ip_id != packet->ip_id ||
            other->tsval != packet->tsval)
            continue;
        if (other->tsecr != packet->tsecr || other->ack != packet->ack ||
            !et_range_covers(twin->range, send->range))
            continue;
        /* Whatever it is taken for, one TSval after so long hints at a copy. */
        if (packet->has_timestamps && send->time - twin->time > ET_LEAST_TIMEOUT / 2)
            stream->flow->doubts |= ET_DOUBT_DUPLICATION | ET_DOUBT_GAPS;
        return looks_copied(stream, send, twin, et_sent_order(stream, packet, other));
    }
    return false;
}

/* The first copy of any of its bytes that has passed and counts as their original; or NULL. */
static et_send *passed_original(et_stream *stream, const et_send *send)
{
    for (et_index at = send->first_cell; at < send->end_cell; at++) {
        const et_seq_cell *cell = &stream->cells.items[at];
        const et_run copies = et_cell_copies(stream, cell);
        for (const et_index *copy = copies.begin; copy < copies.end; copy++) {
            et_send *other = &stream->sends.items[*copy];
            if (other < send && et_carries_data(other) && cell->start >= other->new_from)
                return other;
        }
    }
    return NULL;
}

static bool is_going_back(const et_stream *stream, const et_send *send)
{
    return send[-1].role == ET_ROLE_RETRANSMISSION && send[-1].range.end == send->range.start &&
           send->time - send[-1].time < 3 * et_least_round_trip(stream);
}

/* Whether the sends before and after it came back to back, so that a resend would have had to
 * queue. */
static bool is_queued(const et_stream *stream, const et_send *send, et_time wait)
{
    const et_send *first = send;
    const et_send *last = send;
    while (first > stream->sends.items && send->time - first->time < wait && send - first < 64)
        first--;
    while (last + 1 < stream->sends.items + stream->sends.count && last->time - send->time < wait &&
           last - send < 64)
        last++;
    const et_time spacing = last > first ? (last->time - first->time) / (last - first) : 0;
    for (; first < last; first++)
        if (first[1].time - first->time > spacing * 5 / 2)
            return false;
    return spacing > 0;
}

/* Whether the hole dates from before a timeout, so that nothing sent with it can be under way. */
static bool follows_timeout(const et_stream *stream, const et_send *revealer)
{
    return revealer - stream->sends.items > 1 && revealer[-1].role == ET_ROLE_RETRANSMISSION &&
           revealer[-1].time - revealer[-2].time > ET_LEAST_TIMEOUT;
}

/* Whether it left in the revealer's tick, and before the first ACK to show the hole had come. */
static bool precedes_report(const et_stream *stream, const et_packet *packet,
                            const et_packet *revealer)
{
    const et_index ack = et_ack_after(stream, (et_index)(revealer - stream->packets));
    return packet->tsval == revealer->tsval && packet->tsecr == revealer->tsecr &&
           ack < stream->acks.count && stream->acks.items[ack].time < packet->time &&
           et_serial_before(packet->tsecr, et_ack_packet(stream, &stream->acks.items[ack])->tsval);
}

/* For a segment that fills the hole which `revealer` showed. */
static bool is_original(const et_stream *stream, const et_send *send, const et_packet *revealer)
{
    const et_packet *packet = packet_of(stream, send);
    const et_sent order = et_sent_order(stream, packet, revealer);
    if (order != ET_SENT_UNKNOWN)
        return order != ET_SENT_LATER;
    if (packet->has_timestamps &&
        (is_outdated(stream, send) || precedes_report(stream, packet, revealer)))
        return true;
    if (send > stream->sends.items && is_going_back(stream, send))
        return false;
    const et_time wait = packet->time - revealer->time;
    return wait < et_least_round_trip(stream) ||
           (wait < stream->resend_delay && !packet->has_timestamps &&
            is_queued(stream, send, wait));
}

/* Whether the first of two copies arrived, and the second followed with no timer's silence between.
 */
static bool is_needless_repeat(const et_stream *stream, const et_send *first, const et_send *second)
{
    for (const et_send *send = second; send > first; send--)
        if (second - send > NEARBY ||
            send->time - send[-1].time > ET_LEAST_TIMEOUT / 2 + stream->direction->downstream)
            return false;
    const et_time due = second->time + stream->direction->downstream * 7 / 8;
    const et_index from = et_ack_after(stream, first->packet);
    for (et_index at = from;
         at < stream->acks.count && at < from + NEARBY && stream->acks.items[at].time < due; at++) {
        const et_packet *ack = et_ack_packet(stream, &stream->acks.items[at]);
        if (ack->ack >= first->range.end ||
            (ack->sack_count && et_range_covers(et_packet_sack(ack, 0), first->range)))
            return true;
    }
    return false;
}

/* Where a hole was filled twice, the second copy shows how long a resend takes through the queues.
 */
static void measure_resend_delay(et_stream *stream)
{
    et_time sum = 0;
    et_time count = 0;
    stream->resend_delay = 0;
    if (stream->has_counter || stream->direction->uses_timestamps || !stream->direction->has_holes)
        return;
    for (const et_seq_cell *cell = stream->cells.items;
         cell < stream->cells.items + stream->cells.count; cell++) {
        const et_run copies = et_cell_copies(stream, cell);
        if (copies.end - copies.begin != 2)
            continue;
        const et_send *revealer = first_above(stream, cell->start, *copies.begin);
        const et_time delay = stream->sends.items[copies.begin[1]].time - revealer->time;
        if (revealer->range.start > cell->start && delay > 0 && delay < ET_LONGEST_RTT &&
            count < 1000 &&
            is_needless_repeat(stream, &stream->sends.items[*copies.begin],
                               &stream->sends.items[copies.begin[1]])) {
            sum += delay;
            count++;
        }
    }
    stream->resend_delay = count ? sum / count * 7 / 8 : 0;
}

/* For a segment that the receiver had spoken of. A tap's directions may be merged a little off. */
static bool is_filed_late(const et_stream *stream, const et_send *send)
{
    const et_packet *packet = packet_of(stream, send);
    const et_packet *ack = &stream->packets[send->revealer];
    if (packet->time - ack->time >= ET_LEAST_TIMEOUT ||
        (packet->has_timestamps && et_serial_before(ack->tsval, packet->tsecr)))
        return false;
    if (packet->has_timestamps && ack->ack >= send->range.end)
        return !et_serial_before(ack->tsecr + 1, packet->tsval) || packet->tsecr != ack->tsval;
    return ack->ack >= send->range.end ||
           (ack->sack_count && et_range_covers(et_packet_sack(ack, 0), send->range));
}

static void set_role(et_stream *stream, et_send *send, et_role role)
{
    const et_seq top = et_top_before(stream, send);
    stream->packets[send->packet].role = send->role = (uint8_t)role;
    send->new_from = send->range.start;
    if (role == ET_ROLE_RETRANSMISSION || role == ET_ROLE_NETWORK_COPY)
        send->new_from = send->range.start < top ? et_min(top, send->range.end) : send->range.end;
}

static et_role role_below_top(et_stream *stream, et_send *send)
{
    if (is_network_copy(stream, send))
        return ET_ROLE_NETWORK_COPY;
    et_send *original = passed_original(stream, send);
    if (original) {
        if (original->packet < stream->first_new ||
            (packet_of(stream, send)->flags & ET_TCP_SYN && stream->side == ET_SERVER))
            return ET_ROLE_RETRANSMISSION;
        if (et_sent_order(stream, packet_of(stream, send), packet_of(stream, original)) !=
            ET_SENT_EARLIER)
            return ET_ROLE_RETRANSMISSION;
        if (original->range.start < send->range.start)
            return ET_ROLE_RETRANSMISSION;
        set_role(stream, original, ET_ROLE_RETRANSMISSION);
    }
    /* Bytes from before the view had passed then, unless the capture begins with it. */
    if (send->range.start < stream->origin && stream->first_new)
        return ET_ROLE_RETRANSMISSION;
    const et_send *revealer =
        first_above(stream, send->range.start, (size_t)(send - stream->sends.items));
    const et_packet *shown = packet_of(stream, revealer);
    const bool has_stamps = stream->has_counter || shown->has_timestamps;
    return revealer < send && (has_stamps || !follows_timeout(stream, revealer)) &&
                   is_original(stream, send, shown)
               ? ET_ROLE_LATE_ORIGINAL
               : ET_ROLE_RETRANSMISSION;
}

static et_role role_of(et_stream *stream, et_send *send)
{
    if (send->range.start < et_top_before(stream, send))
        return role_below_top(stream, send);
    if (send->revealer == ET_NONE || packet_of(stream, send)->flags & ET_TCP_SYN)
        return ET_ROLE_ORIGINAL;
    const et_packet *revealer = &stream->packets[send->revealer];
    if (revealer->from == stream->side)
        return is_original(stream, send, revealer) ? ET_ROLE_LATE_ORIGINAL : ET_ROLE_RETRANSMISSION;
    return is_filed_late(stream, send) ? ET_ROLE_ORIGINAL : ET_ROLE_RETRANSMISSION;
}

/* A capture nearer to the sender knows better. */
static et_role heed_fate(const et_stream *stream, const et_send *send, et_role role, et_fate fate)
{
    if (fate.sending == ET_SENDING_FIRST && role != ET_ROLE_ORIGINAL)
        return send->range.start < et_top_before(stream, send) ? ET_ROLE_LATE_ORIGINAL
                                                               : ET_ROLE_ORIGINAL;
    if (fate.sending == ET_SENDING_REPEAT)
        return ET_ROLE_RETRANSMISSION;
    return fate.sending == ET_SENDING_COPY ? ET_ROLE_NETWORK_COPY : role;
}

static bool was_sent_before(const et_stream *stream, const et_seq_cell *cell, et_index a,
                            et_index b)
{
    const et_send *first = &stream->sends.items[a];
    const et_send *second = &stream->sends.items[b];
    const bool is_first = cell->start >= first->new_from;
    if (is_first != (cell->start >= second->new_from))
        return is_first;
    return !(packet_of(stream, first)->flags & ET_TCP_SYN && stream->side == ET_SERVER) &&
           et_sent_order(stream, packet_of(stream, first), packet_of(stream, second)) ==
               ET_SENT_EARLIER;
}

/* Leaves each cell with its transmissions alone, in the order in which they were sent. */
static void order_copies(et_stream *stream)
{
    et_index *copies = stream->copies.items;
    et_index count = 0;
    et_seq_cell *end = stream->cells.items + stream->cells.count;
    for (et_seq_cell *cell = stream->cells.items; cell < end; cell++) {
        const et_index first = count;
        for (et_index from = cell->first_copy; from < cell[1].first_copy; from++) {
            const et_index copy = copies[from];
            et_index to = count;
            if (stream->sends.items[copy].role == ET_ROLE_NETWORK_COPY)
                continue;
            for (count++; to > first; to--) {
                et_send *other = &stream->sends.items[copies[to - 1]];
                other->repeated_at =
                    (et_index)et_min(other->repeated_at, stream->sends.items[copy].packet);
                if (!was_sent_before(stream, cell, copy, copies[to - 1]))
                    break;
                copies[to] = copies[to - 1];
            }
            copies[to] = copy;
        }
        cell->first_copy = first;
        if (count == first + 1 && cell->start >= stream->sends.items[copies[first]].new_from)
            cell->sole = copies[first];
    }
    stream->copies.count = end->first_copy = count;
}

void et_assign_roles(const et_view *view, et_stream *stream)
{
    measure_resend_delay(stream);
    for (et_send *send = stream->sends.items; send < stream->sends.items + stream->sends.count;
         send++) {
        if (send->role != ET_ROLE_ORIGINAL || (send->range.start >= et_top_before(stream, send) &&
                                               send->revealer == ET_NONE && !view->fates.count))
            continue;
        et_role role = role_of(stream, send);
        if (view->fates.count) {
            role = heed_fate(stream, send, role, view->fates.items[send->packet]);
            send->is_seen_first = view->fates.items[send->packet].sending == ET_SENDING_FIRST;
        }
        if (role == ET_ROLE_ORIGINAL)
            continue;
        set_role(stream, send, role);
        if (role == ET_ROLE_NETWORK_COPY)
            et_stream_flag(stream, ET_ANOMALY_DUPLICATION, send->packet);
        if (role == ET_ROLE_LATE_ORIGINAL) {
            stream->direction->is_reordered = true;
            send->overtakers = et_segments(stream, send->top - send->range.end);
        }
    }
    order_copies(stream);
}
