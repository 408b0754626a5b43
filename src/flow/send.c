#include "send.h"

#include "answer.h"
#include "episode.h"
#include "resends.h"
#include "role.h"
#include "scoreboard.h"
#include "strays.h"
#include "tail.h"

/* Without an MSS option to go by, a longer payload is taken for an offloaded frame. */
enum {
    ETHERNET_MSS = 1460,
    TIMESTAMPS_SIZE = 12,
};

static void count_segment(et_stream *stream, const et_packet *packet)
{
    et_direction *direction = stream->direction;
    if (direction->bytes == 0 && packet->length)
        direction->first_data_time = packet->time;
    direction->segments++;
    if (packet->flags & ET_TCP_SYN && stream->syns < UINT8_MAX)
        stream->syns++;
    direction->bytes += packet->length;
    if (packet->length > direction->segment_size) {
        int64_t limit = stream->mss ? stream->mss : ETHERNET_MSS;
        limit -= packet->has_timestamps ? TIMESTAMPS_SIZE : 0;
        direction->segment_size = (uint32_t)et_max(1, et_min(packet->length, limit));
    }
}

/* Tells the retransmissions that passed before a late original of its coming. */
static void credit_late_original(et_stream *stream, const et_packet *packet, et_seq seq)
{
    const et_piece *piece = et_resends_at(stream, seq);
    uint32_t link = piece ? piece->newest : 0;
    et_retransmission *resend;
    while ((resend = et_resends_older(stream, &link)) && !resend->original_frame) {
        if (!et_range_covers(et_packet_range(packet), et_retransmission_range(resend)))
            return;
        resend->original_frame = packet->frame;
        resend->original_tsval = packet->tsval;
        resend->overtakers = et_stream_segments(stream, stream->max - et_packet_range(packet).end);
    }
}

static void fill_span(et_stream *stream, const et_packet *packet, et_span *span)
{
    bool is_resend = packet->role == ET_ROLE_RETRANSMISSION;
    if (et_span_is_hole(span) && span->range.end <= stream->una && !is_resend)
        stream->missed_bytes -=
            (uint32_t)et_min(stream->missed_bytes, et_range_length(span->range));
    if (et_span_is_hole(span))
        stream->open_holes = et_max(0, stream->open_holes - et_range_length(span->range));
    et_span_fill(span, packet);
    span->lacks_original = is_resend;
    span->is_late = packet->role == ET_ROLE_LATE_ORIGINAL;
    if (span->is_late) {
        int64_t overtakers = et_stream_segments(stream, stream->max - span->range.end);
        span->overtakers = (unsigned)et_min(overtakers, ET_MAX_OVERTAKERS) & ET_MAX_OVERTAKERS;
        credit_late_original(stream, packet, span->range.start);
    }
}

static bool enter_spans(et_stream *stream, const et_packet *packet)
{
    const et_range range = et_packet_range(packet);
    const bool is_resend = packet->role == ET_ROLE_RETRANSMISSION;
    const bool is_all_new = range.start >= stream->max;
    et_range_map *spans = &stream->spans;
    for (et_span *span = is_all_new ? NULL : et_range_map_find(spans, range); span;
         span = et_range_map_next(spans, span, range)) {
        if (et_span_is_hole(span) || (span->lacks_original && !is_resend))
            fill_span(stream, packet, span);
        span->is_resent |= is_resend;
    }
    if (range.end <= stream->max)
        return true;
    et_span *span = et_scoreboard_append(stream, packet);
    if (!span)
        return false;
    if (is_resend && is_all_new)
        span->is_resent = span->lacks_original = true;

    stream->has_fin = (packet->flags & ET_TCP_FIN) != 0;

    if (stream->is_recovering && !(is_resend && is_all_new))
        et_episode_on_new_data(stream);
    return true;
}

/* What the scoreboard knows of the earlier copies of the resent bytes. */
static void describe_earlier_copies(et_stream *stream, et_retransmission *resend)
{
    const et_range range = et_retransmission_range(resend);
    const et_span *span = et_range_map_find(&stream->spans, range);
    if (span && span->range.start == range.start && !span->lacks_original) {
        resend->original_frame = span->frame;
        resend->original_tsval = span->tsval;
        resend->overtakers = span->overtakers;
        resend->follows_closely = resend->time - span->time < ET_LEAST_TIMEOUT;
    }
    resend->fills_hole = range.start >= stream->max;
    for (; span; span = et_range_map_next(&stream->spans, span, range)) {
        resend->fills_hole |= et_span_is_hole(span) && span->range.start >= stream->origin;
        resend->follows_stale_copy |= span->is_late;
    }
}

static et_retransmission describe_resend(const et_stream *stream, const et_packet *packet)
{
    const et_range whole = et_packet_range(packet);
    et_seq end = whole.start < stream->max ? et_min(whole.end, stream->max) : whole.end;
    int controls = ((packet->flags & ET_TCP_SYN) != 0) +
                   ((packet->flags & ET_TCP_FIN) != 0 && end == whole.end);
    uint32_t span = et_saturate32(end - whole.start);
    return (et_retransmission){
        .frame = packet->frame,
        .time = packet->time,
        .seq = packet->seq,
        .length = span - (uint32_t)controls,
        .controls = (unsigned)controls & 3U,
        .flight = et_saturate32(et_max(stream->max, whole.end) - whole.start),
        .unanswered = span,
        .unreported = span,
        .tsval = packet->tsval,
        .ip_id = packet->ip_id,
        .from = stream->side,
        .has_timestamps = packet->has_timestamps,
        .is_mostly_held =
            stream->held > 0 &&
            stream->held >= et_stream_segments(stream, stream->held_high - stream->una) / 2U,
        .has_xmit = (packet->flags & ET_TCP_XMIT) != 0,
        .has_sack_above = stream->sack_high > et_max(whole.start, stream->una),
    };
}

static bool record_resend(et_stream *stream, const et_packet *packet, bool is_newest, et_fate fate)
{
    et_flow *flow = stream->flow;
    if (flow->retransmissions.count == UINT32_MAX - 1 || !et_stream_recovery(stream))
        return false;
    et_retransmission *resend = ET_ARRAY_PUSH(&flow->retransmissions);
    if (!resend)
        return false;
    stream->is_recovering = true;
    *resend = describe_resend(stream, packet);
    resend->is_newest_copy = is_newest;
    resend->earlier = fate.earlier & 3U;
    resend->is_earlier_likely = fate.is_earlier_likely;
    resend->is_only_likely = fate.is_sending_likely;
    describe_earlier_copies(stream, resend);
    if (!et_resends_add(stream, et_resends_index(stream, resend)) ||
        !et_answer_beforehand(stream, resend) || !et_episode_on_resend(stream, resend)) {
        flow->retransmissions.count--;
        return false;
    }
    return true;
}

/* The first data that a capture holds may lie below where the ACKs so far put the stream. */
static bool prepare_spans(et_stream *stream, const et_packet *packet)
{
    const et_range range = et_packet_range(packet);
    if (stream->direction->segments == 0)
        stream->origin = range.start;
    if (!stream->has_ack && range.start < stream->una &&
        !et_scoreboard_reach_back(stream, range.start, packet))
        return false;
    return range.start >= stream->max || et_range_map_split(&stream->spans, range);
}

static bool send_data(et_stream *stream, const et_packet *packet, bool is_newest, et_fate fate)
{
    if (packet->role == ET_ROLE_RETRANSMISSION && !record_resend(stream, packet, is_newest, fate))
        return false;

    stream->direction->late_originals += packet->role == ET_ROLE_LATE_ORIGINAL;
    count_segment(stream, packet);
    et_tail_account(stream, packet);
    stream->last_send_time = packet->time;
    return enter_spans(stream, packet);
}

bool et_stream_send(et_stream *stream, et_packet *packet, et_fate fate)
{
    const bool has_data =
        !et_range_is_empty(et_packet_range(packet)) && !(packet->flags & ET_TCP_RST);
    if (has_data && et_is_stray_data(stream, packet)) {
        packet->role = ET_ROLE_STRAY;
        return true;
    }
    if (has_data && !prepare_spans(stream, packet))
        return false;

    const et_role_reading reading = et_role_read(stream, packet, (et_sending)fate.sending);
    packet->role = (uint8_t)reading.role;
    switch (reading.role) {
    case ET_ROLE_ORIGINAL:
    case ET_ROLE_LATE_ORIGINAL:
    case ET_ROLE_RETRANSMISSION:
        return send_data(stream, packet, reading.is_newest_copy, fate);
    case ET_ROLE_NETWORK_COPY:
        stream->direction->network_copies++;
        stream->has_copied_data = true;
        break;
    case ET_ROLE_KEEP_ALIVE:
        stream->direction->keep_alives++;
        stream->probed_to = et_packet_range(packet).end;
        break;
    case ET_ROLE_WINDOW_PROBE:
        stream->direction->window_probes++;
        stream->probed_to = et_packet_range(packet).end;
        break;
    case ET_ROLE_CONTROL:
    case ET_ROLE_CAPTURE_COPY:
    case ET_ROLE_STRAY:
    case ET_ROLE_ICMP:
        break;
    }
    return true;
}
