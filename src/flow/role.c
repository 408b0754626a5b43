#include "role.h"

#include "order.h"
#include "path.h"
#include "resends.h"
#include "scoreboard.h"

/* Taken as the sender's reaction time where no round trip is known. */
#define ASSUMED_LOOP (3 * ET_MILLISECOND)

/* No retransmission timer in common use is shorter. */
#define LEAST_TIMEOUT (200 * ET_MILLISECOND)

static bool is_window_closed(const et_stream *stream)
{
    return stream->has_ack && stream->window == 0;
}

/* Both kinds of probe carry at most one byte, and are sent with nothing else outstanding. */
static et_role probe_role(et_stream *stream, const et_packet *packet)
{
    if (packet->length > 1 || packet->flags & (ET_TCP_SYN | ET_TCP_FIN | ET_TCP_RST))
        return ET_ROLE_CONTROL;
    if (packet->length == 1 && is_window_closed(stream) && packet->seq == stream->una)
        return ET_ROLE_WINDOW_PROBE;
    if (packet->seq != stream->una - 1 || !stream->has_ack)
        return ET_ROLE_CONTROL;
    if (is_window_closed(stream))
        return ET_ROLE_WINDOW_PROBE;
    if (stream->una != stream->max)
        return ET_ROLE_CONTROL;
    if (packet->length == 0)
        return stream->has_fin ? ET_ROLE_CONTROL : ET_ROLE_KEEP_ALIVE;
    /* A keystroke whose ACK was lost comes again as it was written: alone, and pushed. */
    const et_span *span = et_range_map_seek(&stream->spans, packet->seq);
    bool is_keystroke = span && (span->range.start == packet->seq || et_span_is_hole(span)) &&
                        packet->flags & ET_TCP_PSH;
    return is_keystroke ? ET_ROLE_CONTROL : ET_ROLE_KEEP_ALIVE;
}

static et_time reaction_time(const et_stream *stream)
{
    return et_path_upstream(stream) ? et_path_upstream(stream) : ASSUMED_LOOP;
}

/*
 * Where the tail of a flight is lost before the capture point, its retransmission leaves no hole to
 * fill. It shows by the IP IDs that the lost packets took, and by the timer's silence.
 */
static bool is_hidden_resend(const et_stream *stream, const et_packet *packet)
{
    if (et_path_vantage(stream) == ET_VANTAGE_SENDER || packet->seq != stream->max)
        return false;
    return et_order_skipped(stream, packet) && stream->una == stream->max &&
           packet->time - stream->last_send_time > 2 * et_path_round_trip(stream);
}

static et_role hole_role(const et_stream *stream, const et_packet *packet, const et_span *hole)
{
    if (hole->is_foretold) {
        /* The two directions of a tap can be merged out of order, but only by a little. */
        bool is_prompt = packet->time - hole->time < LEAST_TIMEOUT;
        return is_prompt ? ET_ROLE_ORIGINAL : ET_ROLE_RETRANSMISSION;
    }
    switch (et_order_compare(stream, packet, hole->tsval, hole->ip_id)) {
    case ET_SENT_EARLIER:
    case ET_SENT_SAME:
        return ET_ROLE_LATE_ORIGINAL;
    case ET_SENT_LATER:
        return ET_ROLE_RETRANSMISSION;
    case ET_SENT_UNKNOWN:
        break;
    }
    /* News of the hole must reach the sender before a resend can come back. */
    et_time needed = et_max(reaction_time(stream) + stream->loop, 0);
    if (packet->has_timestamps)
        needed = et_max(needed, 10 * ET_MILLISECOND); /* it was sent in the same tick */
    return packet->time - hole->time < needed ? ET_ROLE_LATE_ORIGINAL : ET_ROLE_RETRANSMISSION;
}

/* Whether a repeat comes sooner than the sender could have found a reason for it. */
static bool is_too_soon(const et_stream *stream, const et_packet *packet, et_time copy_time)
{
    et_time round_trip = stream->loop + et_path_upstream(stream);
    return et_path_vantage(stream) != ET_VANTAGE_SENDER &&
           packet->time - copy_time < (round_trip ? round_trip / 2 : ET_MILLISECOND) &&
           packet->time >= copy_time;
}

static et_role_reading repeat_role(et_stream *stream, const et_packet *packet, const et_span *span)
{
    et_role_reading reading = {ET_ROLE_RETRANSMISSION, true};
    et_time last_time = INT64_MIN / 2;
    const et_piece *piece = et_resends_at(stream, packet->seq);
    uint32_t link = piece ? piece->newest : 0;
    const et_retransmission *copy = et_resends_older(stream, &link);
    et_sent after_first = ET_SENT_UNKNOWN;
    if (span) {
        after_first = et_order_compare(stream, packet, span->tsval, span->ip_id);
        last_time = span->time;
    }
    et_sent after_last = after_first;
    if (copy) {
        after_last = et_order_compare(stream, packet, copy->tsval, copy->ip_id);
        last_time = copy->time;
    }
    if (after_first == ET_SENT_SAME || after_last == ET_SENT_SAME)
        reading.role = ET_ROLE_NETWORK_COPY;
    else if (after_first == ET_SENT_EARLIER)
        reading.role = ET_ROLE_LATE_ORIGINAL;
    else if (after_last == ET_SENT_UNKNOWN && (span || copy) &&
             is_too_soon(stream, packet, last_time))
        reading.role = ET_ROLE_NETWORK_COPY;
    reading.is_newest_copy = after_last == ET_SENT_LATER ||
                             (et_path_vantage(stream) == ET_VANTAGE_SENDER && !stream->has_holes);
    return reading;
}

static et_role_reading data_role(et_stream *stream, const et_packet *packet)
{
    et_range old = et_packet_range(packet);
    if (old.start >= stream->max) {
        bool is_resend = is_hidden_resend(stream, packet);
        return (et_role_reading){is_resend ? ET_ROLE_RETRANSMISSION : ET_ROLE_ORIGINAL, false};
    }
    const et_span *first = et_range_map_find(&stream->spans, old);
    if (!first || first->range.start > old.start)
        return repeat_role(stream, packet, NULL);
    for (const et_span *span = first; span; span = et_range_map_next(&stream->spans, span, old))
        if (!et_span_is_hole(span))
            return repeat_role(stream, packet, span);
    first = et_range_map_find(&stream->spans, old);
    return (et_role_reading){hole_role(stream, packet, first), false};
}

et_role_reading et_role_read(et_stream *stream, const et_packet *packet, et_sending known)
{
    et_role probe = probe_role(stream, packet);
    if (probe != ET_ROLE_CONTROL || et_range_is_empty(et_packet_range(packet)) ||
        packet->flags & ET_TCP_RST)
        return (et_role_reading){probe, false};
    et_role_reading reading = data_role(stream, packet);
    switch (known) {
    case ET_SENDING_UNKNOWN:
        break;
    case ET_SENDING_FIRST:
        if (reading.role != ET_ROLE_ORIGINAL)
            reading.role = packet->seq < stream->max ? ET_ROLE_LATE_ORIGINAL : ET_ROLE_ORIGINAL;
        break;
    case ET_SENDING_REPEAT:
        reading.role = ET_ROLE_RETRANSMISSION;
        break;
    case ET_SENDING_COPY:
        reading.role = ET_ROLE_NETWORK_COPY;
        break;
    }
    return reading;
}
