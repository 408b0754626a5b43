/* RTT samples: from the capture point to the receiver and back. */
#include "steps.h"

enum {
    LONG_SILENCE = 16, /* round trips */
    FEW_SAMPLES = 2,
};

/* By Karn's rule, and not for bytes that waited at the receiver for a hole to fill. */
static et_time time_cumulative(const et_stream *stream, const et_ack *ack, const et_send **next)
{
    const et_send *end = stream->sends.items + stream->sends.count;
    const bool has_waited =
        ack > stream->acks.items && (ack[-1].dupacks || ack[-1].sack_top > ack->una);
    bool can_time = !has_waited && ack->passed == ack->packet;
    const et_send *last = NULL;
    for (const et_send *send = *next; send < end && send->packet < ack->packet; send++) {
        const et_seq top = et_top_before(stream, send);
        if (top >= ack->ack)
            break;
        if (send->top <= ack->ack)
            *next = send + 1;
        if (send->top == top || send->top <= ack->una)
            continue;
        can_time &= send->role == ET_ROLE_ORIGINAL && send->repeated_at > ack->packet &&
                    (send->range.start == top || (top < ack->una && send->range.start <= ack->una));
        last = send;
    }
    return last && can_time && last->top >= ack->ack && ack->time >= last->time
               ? et_max(1, ack->time - last->time)
               : 0;
}

/* The first block holds the segment that drew the ACK, and at a new top that is its last one. */
static et_time time_selective(const et_stream *stream, const et_ack *ack)
{
    const et_packet *packet = et_ack_packet(stream, ack);
    const et_run news = et_ack_news(stream, ack);
    if (news.begin == news.end || ack == stream->acks.items || packet->has_dsack ||
        ack->sack_top == ack[-1].sack_top || et_packet_sack(packet, 0).end != ack->sack_top)
        return 0;
    const et_seq_cell *cell = &stream->cells.items[news.end[-1]];
    const et_run copies = et_cell_copies(stream, cell);
    if (cell[1].start != ack->sack_top || copies.end - copies.begin != 1)
        return 0;
    const et_send *send = &stream->sends.items[*copies.begin];
    return send->role == ET_ROLE_ORIGINAL ? et_max(0, packet->time - send->time) : 0;
}

/* A coarse clock gives many packets in a row one time. Its tick is then the least step that it
 * makes. */
static et_time clock_tick(const et_stream *stream)
{
    const et_packet *end = stream->packets + stream->packet_count;
    et_index equal = 0;
    for (const et_packet *packet = stream->packets + 1; packet < end; packet++)
        equal += packet->time == packet[-1].time;
    et_time tick = 0;
    if (equal > stream->packet_count / 4)
        for (const et_packet *packet = stream->packets + 1; packet < end; packet++)
            et_keep_least(&tick, packet->time - packet[-1].time);
    return tick;
}

/*
 * A timer that has backed off meets empty queues, which the flow may never have seen. An ACK that
 * ends so long a silence so soon after the copy is hardly there by chance.
 */
static void lower_floor(et_stream *stream)
{
    const et_time least = stream->rtt.min;
    for (const et_ack *ack = stream->acks.items; ack < stream->acks.items + stream->acks.count;
         ack++) {
        if (ack > stream->acks.items && ack->time - ack[-1].time < ET_LEAST_TIMEOUT)
            continue;
        const et_index next = et_send_after(stream, ack->passed);
        if (next < 2 || ack->ack == ack->una)
            continue;
        const et_send *copy = &stream->sends.items[next - 1];
        const et_time delay = ack->time - copy->time;
        /* The handshake alone says little of the path that the data finds. */
        const bool is_possible =
            delay > least / 2 || (stream->rtt.samples <= FEW_SAMPLES && ack->una > 0);
        if (copy->role == ET_ROLE_RETRANSMISSION && copy->range.start == ack->una && is_possible &&
            (copy->time - copy[-1].time) / LONG_SILENCE > delay &&
            et_ack_packet(stream, ack)->tsecr == copy->tsval)
            stream->floor = et_min(stream->floor, delay / 2);
    }
}

/*
 * After a gap in the capture, what passes for new data may be resent, its originals in the gap.
 * That lasts until an ACK leaves some of it outstanding. `next` is the first send that it does not
 * cover.
 */
static bool is_blind(const et_stream *stream, const et_ack *ack, const et_send *next,
                     bool was_blind)
{
    if (next < stream->sends.items + stream->sends.count && next->packet < ack->packet)
        return was_blind && next->range.start <= ack->una;
    return was_blind || (next > stream->sends.items && next[-1].top < ack->ack);
}

void et_time_acks(et_stream *stream)
{
    et_rtt *rtt = &stream->rtt;
    *rtt = stream->direction->rtt;
    const et_send *next = stream->sends.items;
    bool was_blind = false;
    for (const et_ack *ack = stream->acks.items; ack < stream->acks.items + stream->acks.count;
         ack++) {
        et_packet *packet = &stream->packets[ack->packet];
        et_time sample = ack->ack > ack->una ? time_cumulative(stream, ack, &next) : 0;
        if (stream->is_troubled && ack->ack > ack->una &&
            (was_blind = is_blind(stream, ack, next, was_blind)))
            continue;
        if (!sample && packet->sack_count && stream->is_troubled)
            sample = time_selective(stream, ack);
        if (!sample || sample > ET_LONGEST_RTT)
            continue;
        packet->rtt = sample;
        if (ack->packet >= stream->first_new)
            et_rtt_add(rtt, sample, ack->una == 0 && stream->direction->has_syn);
    }
    et_keep_least(&stream->direction->downstream, rtt->min);
    /* The least RTT seen is only an upper bound of the true one, so allow for less. */
    stream->floor = rtt->has_handshake || rtt->samples >= 16 ? rtt->min - rtt->min / 8 : 0;
    if (stream->is_troubled) {
        lower_floor(stream);
        stream->floor = rtt->min > 1 ? et_max(0, stream->floor - clock_tick(stream)) : 0;
    }
    /* At the receiver, the time to an ACK is the host's whim. */
    if (et_vantage_of(stream) == ET_VANTAGE_RECEIVER)
        stream->floor = 0;
}
