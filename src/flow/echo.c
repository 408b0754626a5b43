#include "echo.h"

#include "resends.h"
#include "scoreboard.h"

enum {
    RECENT_RESENDS = 4096
};

static bool was_resent_with(const et_stream *stream, uint32_t tsval)
{
    const et_flow *flow = stream->flow;
    size_t count = flow->retransmissions.count;
    for (size_t back = 1; back <= count; back++) {
        const et_retransmission *resend = &flow->retransmissions.items[count - back];
        if (back == RECENT_RESENDS || (resend->from == stream->side && resend->tsval == tsval))
            return true;
    }
    return false;
}

/* Whether data that the ACK covers bore the timestamp, or may have, unseen. */
static bool was_acked_with(et_stream *stream, const et_packet *ack)
{
    const et_range acked = {stream->una, ack->ack};
    for (const et_span *span = et_range_map_find(&stream->spans, acked); span;
         span = et_range_map_next(&stream->spans, span, acked))
        if (et_span_is_hole(span) || span->tsval == ack->tsecr)
            return true;
    return false;
}

/*
 * The segment that moves the left edge sets TS.Recent, unless that is newer already (RFC 7323). So
 * an acceptable ACK never echoes a value from before the first copy of that segment.
 */
static bool is_stale(const et_span *edge, const et_packet *ack)
{
    return !edge->lacks_original && et_serial_before(ack->tsecr, edge->tsval);
}

/* Where the segment was resent, a liar gains by any value from before the retransmission. */
static bool is_forged(et_stream *stream, const et_span *edge, const et_packet *ack)
{
    if (edge->lacks_original || stream->missed_bytes || ack->tsecr == edge->tsval ||
        ack->tsecr == stream->last_echo || ack->tsecr == 0)
        return false;
    if (is_stale(edge, ack))
        return true;
    const et_retransmission *newest =
        edge->is_resent ? et_resends_newest(stream, stream->una) : NULL;
    /* A side that also acknowledges data sends timestamps on packets that are not kept. */
    return newest && et_serial_before(ack->tsecr, newest->tsval) &&
           stream->reverse->direction->bytes == 0 && !was_acked_with(stream, ack) &&
           !was_resent_with(stream, ack->tsecr);
}

static void check_timestamp(et_stream *stream, et_ack *ack)
{
    const et_span *edge = et_range_map_seek(&stream->spans, stream->una);
    if (!edge || et_span_is_hole(edge) || edge->range.start > stream->una)
        return;
    ack->facts.is_echo_stale = is_stale(edge, ack->packet);
    /* The first ACK of a capture may cover data from before it as well. */
    if (stream->has_ack && is_forged(stream, edge, ack->packet))
        et_stream_flag(stream, ET_ANOMALY_FORGED_ECHO);
}

/*
 * An Xmit-Echo answers the retransmissions before it that the ACKs have not yet passed. The path
 * may delay or copy one, so only far more echoes than retransmissions show a broken receiver.
 */
static void check_xmit_echo(et_stream *stream)
{
    et_flow *flow = stream->flow;
    et_recovery *recovery = stream->recovery;
    if (!recovery || recovery->xmit_echoes++ >= 2 * recovery->links.count) {
        et_stream_flag(stream, ET_ANOMALY_BROKEN_XMIT);
        return;
    }
    for (; recovery->xmit_cursor < flow->retransmissions.count; recovery->xmit_cursor++) {
        et_retransmission *resend = &flow->retransmissions.items[recovery->xmit_cursor];
        if (resend->from == stream->side && stream->una <= resend->seq + resend->flight)
            resend->has_xmit_echo = true;
    }
}

void et_echo_check(et_stream *stream, et_ack *ack)
{
    const et_packet *packet = ack->packet;
    if (packet->has_timestamps && packet->ack >= stream->una) {
        ack->has_new_echo = packet->tsecr != stream->last_echo;
        if (ack->advances)
            check_timestamp(stream, ack);
        stream->last_echo = packet->tsecr;
    }
    if (stream->direction->uses_xmit && ack->facts.has_xmit_echo && !(packet->flags & ET_TCP_SYN))
        check_xmit_echo(stream);
}
