#include "role.h"

#include "episode.h"
#include "order.h"
#include "path.h"
#include "resends.h"
#include "scoreboard.h"
#include "tail.h"

/* Taken as the sender's reaction time where no round trip is known. */
#define ASSUMED_LOOP (3 * ET_MILLISECOND)

/* Bounds the work for one packet. No sender joins so many segments into one. */
enum {
    MAX_SPANS_REPEATED = 2048
};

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
    if (!stream->has_ack) {
        const bool is_bare_byte = packet->length == 1 && !(packet->flags & ET_TCP_PSH);
        return is_bare_byte && packet->seq == stream->max - 1 ? ET_ROLE_KEEP_ALIVE
                                                              : ET_ROLE_CONTROL;
    }
    if (packet->seq != stream->una - 1)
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

/* The least time from a packet's passing to that of the sender's reaction to its ACK. */
static et_time round_trip(const et_stream *stream)
{
    return stream->loop + (et_path_upstream(stream) ? et_path_upstream(stream) : ASSUMED_LOOP);
}

/* A resend bears the sender's present TSval, so one that has been outdated is no resend's. */
static bool has_old_tsval(const et_stream *stream, const et_packet *packet)
{
    return packet->has_timestamps && stream->has_tsval && packet->tsval != stream->last_tsval;
}

static et_role hole_role(const et_stream *stream, const et_packet *packet, const et_span *hole)
{
    if (hole->is_foretold) {
        /* The two directions of a tap can be merged out of order, but only by a little. */
        bool is_prompt = packet->time - hole->time < ET_LEAST_TIMEOUT;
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
    if (has_old_tsval(stream, packet))
        return ET_ROLE_LATE_ORIGINAL;
    /* News of the hole must reach the sender before a resend can come back, but for a timeout. */
    const bool is_too_soon = packet->time - hole->time < round_trip(stream);
    return is_too_soon && !et_episode_is_going_back(stream, packet->time) ? ET_ROLE_LATE_ORIGINAL
                                                                          : ET_ROLE_RETRANSMISSION;
}

/* For a repeat that no TSval or IP ID sets apart from the copy that passed at `copy_time`. */
static bool looks_copied(const et_stream *stream, const et_packet *packet, et_time copy_time,
                         bool copies_resend)
{
    if (et_stream_owes_syn_ack(stream, packet))
        return false;
    if (has_old_tsval(stream, packet))
        return true;
    if (et_path_vantage(stream) == ET_VANTAGE_SENDER)
        return false;
    /* A queue that has stalled releases the copies of several timeouts back to back. */
    if (copies_resend && !stream->has_copied_data)
        return false;
    if ((uint32_t)packet->seq == stream->last_seq)
        return packet->time - stream->last_packet_time <
               et_min(round_trip(stream), ET_LEAST_TIMEOUT);
    return packet->time - copy_time < round_trip(stream) / 2;
}

static et_role_reading repeat_role(et_stream *stream, const et_packet *packet, const et_span *span)
{
    const et_retransmission *copy = et_resends_newest(stream, packet->seq);
    const et_sent after_first =
        span ? et_order_compare(stream, packet, span->tsval, span->ip_id) : ET_SENT_UNKNOWN;
    const et_sent after_last =
        copy ? et_order_compare(stream, packet, copy->tsval, copy->ip_id) : after_first;
    et_role_reading reading = {
        ET_ROLE_RETRANSMISSION,
        after_last == ET_SENT_LATER || (et_path_vantage(stream) == ET_VANTAGE_SENDER &&
                                        !stream->has_holes && !et_order_is_stale(stream, packet)),
    };
    if (after_first == ET_SENT_EARLIER)
        reading.role = ET_ROLE_LATE_ORIGINAL;
    else if (after_first == ET_SENT_SAME || after_last == ET_SENT_SAME ||
             (after_last == ET_SENT_UNKNOWN && (span || copy) &&
              packet->ip_id == (copy ? copy->ip_id : span->ip_id) &&
              looks_copied(stream, packet, copy ? copy->time : span->time, copy != NULL)))
        reading.role = ET_ROLE_NETWORK_COPY;
    /* Whether the bytes past the highest seen were sent before, only the sender's side shows. */
    if (et_packet_range(packet).end > stream->max && et_path_vantage(stream) != ET_VANTAGE_SENDER)
        reading.is_newest_copy = false;
    return reading;
}

static et_role_reading data_role(et_stream *stream, const et_packet *packet)
{
    et_range old = et_packet_range(packet);
    if (old.start >= stream->max) {
        bool is_resend = et_tail_is_resent(stream, packet);
        return (et_role_reading){is_resend ? ET_ROLE_RETRANSMISSION : ET_ROLE_ORIGINAL, false};
    }
    const et_span *first = et_range_map_find(&stream->spans, old);
    const et_span *seen = NULL;
    int count = 0;
    for (const et_span *span = first; span; span = et_range_map_next(&stream->spans, span, old)) {
        if (++count > MAX_SPANS_REPEATED) {
            et_stream_flag(stream, ET_ANOMALY_RANGE_LIMIT);
            return (et_role_reading){ET_ROLE_STRAY, false};
        }
        seen = seen || et_span_is_hole(span) ? seen : span;
    }
    if (!first || first->range.start > old.start)
        return repeat_role(stream, packet, NULL);
    if (seen)
        return repeat_role(stream, packet, seen);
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
