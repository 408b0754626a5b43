/*
 * Whether the receiver's echoes can be believed. The segment that moves the left edge sets
 * TS.Recent, unless that is newer already (RFC 7323, section 4.3). So an acceptable ACK echoes a
 * value that was really sent, and none from before the first copy of that segment.
 */
#include "steps.h"

enum {
    LOOK_AHEAD = 4096
};

/* Whether a packet from the edge's original on bore the timestamp, or may have, unseen. */
static bool was_sent(const et_stream *stream, const et_send *edge, const et_ack *ack)
{
    const uint32_t echo = et_ack_packet(stream, ack)->tsecr;
    const et_index after = et_send_after(stream, ack->packet);
    const et_send *last = &stream->sends.items[after - (after == stream->sends.count)];
    if (last->skipped_ids != edge->skipped_ids || ack->packet - edge->packet > LOOK_AHEAD)
        return true;
    bool is_older = false;
    for (const et_packet *packet = &stream->packets[edge->packet];
         packet < et_ack_packet(stream, ack); packet++) {
        if (packet->from == stream->side && packet->tsval == echo)
            return true;
        is_older |= packet->from == stream->side && et_serial_before(echo, packet->tsval);
    }
    return !is_older;
}

static void check_timestamps(et_stream *stream)
{
    const et_send *edge = stream->sends.items;
    const et_send *end = edge + stream->sends.count;
    for (et_ack *ack = stream->acks.items; ack < stream->acks.items + stream->acks.count; ack++) {
        const et_packet *packet = et_ack_packet(stream, ack);
        if (ack->ack == ack->una || !packet->has_timestamps)
            continue;
        while (edge < end && edge->top <= ack->una)
            edge++;
        if (edge == end || edge->role != ET_ROLE_ORIGINAL || edge->range.start > ack->una ||
            edge->packet > ack->packet || packet->tsecr == edge->tsval)
            continue;
        ack->has_stale_echo = et_serial_before(packet->tsecr, edge->tsval);
        /* The first ACK in view may cover data from before it as well. */
        if (ack == stream->acks.items || packet->tsecr == et_ack_packet(stream, ack - 1)->tsecr ||
            packet->tsecr == 0)
            continue;
        /* A capture with gaps may lack the true original, which is no older than the data before
         * it. */
        if (stream->flow->doubts & ET_DOUBT_GAPS &&
            (edge == stream->sends.items || edge[-1].role != ET_ROLE_ORIGINAL ||
             !et_serial_before(packet->tsecr, edge[-1].tsval)))
            continue;
        /* Where the segment was resent, a liar gains by any value from before the resend. */
        if (ack->has_stale_echo ||
            (edge->repeated_at < ack->packet && !was_sent(stream, edge, ack)))
            et_stream_flag(stream, ET_ANOMALY_FORGED_ECHO, ack->packet);
    }
}

/* The path may delay or copy an Xmit-Echo, so only far more of them than resends show a fault. */
static void check_xmit_echoes(et_stream *stream)
{
    int64_t allowed = 0;
    for (et_index at = 0; at < stream->packet_count; at++) {
        const et_packet *packet = &stream->packets[at];
        if (packet->from == stream->side)
            allowed += packet->role == ET_ROLE_RETRANSMISSION ? 2 : 0;
        else if ((packet->flags & (ET_TCP_XMIT_ECHO | ET_TCP_SYN)) == ET_TCP_XMIT_ECHO &&
                 et_is_own(packet) && at >= stream->first_new && --allowed < 0)
            et_stream_flag(stream, ET_ANOMALY_BROKEN_XMIT, at);
    }
}

void et_check_echoes(et_stream *stream)
{
    if (stream->direction->uses_timestamps)
        check_timestamps(stream);
    if (stream->direction->uses_xmit)
        check_xmit_echoes(stream);
}
