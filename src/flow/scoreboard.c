#include "scoreboard.h"

#include "path.h"

/*
 * Away from the sender, copies and late originals pass after their bytes' ACK, and are recognised
 * by the acknowledged spans that are kept.
 */
enum {
    CLOSED_HISTORY = 8,
    LEAST_HISTORY = 64,
    MOST_HISTORY = 2048,
    ONE_WAY_HISTORY = 16384,
};
#define HISTORY_AGE (3 * ET_SECOND)

void et_span_fill(et_span *span, const et_packet *packet)
{
    span->frame = packet->frame;
    span->time = packet->time;
    span->tsval = packet->tsval;
    span->ip_id = packet->ip_id;
}

static et_span *add_hole(et_stream *stream, et_range range, const et_packet *revealer)
{
    et_span *span = et_range_map_insert(&stream->spans, range);
    if (span)
        *span = (et_span){.range = range,
                          .time = revealer->time,
                          .tsval = revealer->tsval,
                          .ip_id = revealer->ip_id};
    return span;
}

static void enforce_limit(et_stream *stream)
{
    bool is_one_way = stream->reverse->direction->packets == 0;
    while (stream->spans.count >= (is_one_way ? ONE_WAY_HISTORY : ET_MAX_RANGES)) {
        et_range_map_drop_first(&stream->spans);
        if (!is_one_way)
            et_stream_flag(stream, ET_ANOMALY_RANGE_LIMIT);
    }
}

et_span *et_scoreboard_append(et_stream *stream, const et_packet *packet)
{
    et_range range = et_packet_range(packet);
    enforce_limit(stream);
    if (range.start > stream->max) {
        if (!add_hole(stream, (et_range){stream->max, range.start}, packet))
            return NULL;
        stream->has_holes |= range.start > stream->origin;
        stream->open_holes += range.start - stream->max;
    }
    range.start = et_max(range.start, stream->max);
    et_span *span = add_hole(stream, range, packet);
    if (!span)
        return NULL;
    span->frame = packet->frame;
    stream->max = range.end;
    return span;
}

bool et_scoreboard_foretell(et_stream *stream, const et_packet *ack, et_seq end)
{
    enforce_limit(stream);
    et_span *span = add_hole(stream, (et_range){stream->max, end}, ack);
    if (!span)
        return false;
    span->is_foretold = true;
    stream->max = end;
    return true;
}

bool et_scoreboard_reach_back(et_stream *stream, et_seq start, const et_packet *packet)
{
    const et_span *first = et_range_map_first(&stream->spans);
    et_range range = {start, first ? first->range.start : stream->max};
    et_packet revealer = {
        .time = packet->time, .tsval = stream->last_tsval, .ip_id = stream->ip_ids.last};
    if (first)
        revealer = (et_packet){.time = first->time, .tsval = first->tsval, .ip_id = first->ip_id};
    stream->una = stream->direction->acked_to = start;
    return et_range_is_empty(range) || add_hole(stream, range, &revealer);
}

et_span *et_scoreboard_sack_next(et_stream *stream, et_range *block)
{
    et_span *span;
    while ((span = et_range_map_find(&stream->spans, *block))) {
        bool is_new = !span->is_sacked;
        et_seq reach = span->range.end;
        if (!is_new)
            reach = et_max(reach, et_seq_unwrap(span->sacked_to, 0, reach));
        span->is_sacked = true;
        span->sacked_to = (uint32_t)et_max(reach, block->end);
        block->start = reach;
        if (is_new)
            return span;
    }
    return NULL;
}

static bool is_worth_keeping(const et_stream *stream, const et_span *span, et_time now)
{
    if (span->range.end >= stream->una ||
        (span->is_foretold && now - span->time < ET_LEAST_TIMEOUT &&
         stream->spans.count <= MOST_HISTORY))
        return true;
    if (et_path_vantage(stream) == ET_VANTAGE_SENDER && !stream->has_holes)
        return false;
    return stream->spans.count <= LEAST_HISTORY ||
           (stream->spans.count <= MOST_HISTORY && now - span->time < HISTORY_AGE);
}

void et_scoreboard_trim(et_stream *stream, et_time now)
{
    const et_span *span;
    while ((span = et_range_map_first(&stream->spans)) && !is_worth_keeping(stream, span, now))
        et_range_map_drop_first(&stream->spans);
}

void et_scoreboard_close(et_stream *stream)
{
    const size_t kept = stream->recovery || stream->has_holes ? CLOSED_HISTORY : 1;
    while (stream->spans.count > kept && stream->una == stream->max)
        et_range_map_drop_first(&stream->spans);
    et_range_map_shrink(&stream->spans);
}
