#include "answer.h"

#include "path.h"
#include "resends.h"

static bool echoes_copy(const et_retransmission *resend, const et_ack_facts *facts)
{
    return facts->has_echo && !et_serial_before(facts->tsecr, resend->tsval);
}

/* The frame of the last copy of a span that can have arrived in time for the ACK. */
static uint64_t latest_arrival(et_stream *stream, const et_packet *ack, const et_span *span)
{
    const bool is_echoed = ack->has_timestamps && span->range.start <= stream->una &&
                           !et_direction_has(stream->direction, ET_ANOMALY_FORGED_ECHO);
    const et_piece *piece = et_resends_at(stream, et_max(span->range.start, stream->una));
    uint32_t link = piece ? piece->newest : 0;
    for (int depth = 0; link && depth < 16; depth++) {
        const et_retransmission *resend = et_resends_older(stream, &link);
        if (ack->time - resend->time >= et_rtt_floor(&stream->direction->rtt) &&
            !(is_echoed && et_serial_before(ack->tsecr, resend->tsval)))
            return resend->frame;
    }
    return link || et_span_is_hole(span) || span->lacks_original ? UINT64_MAX : span->frame;
}

/*
 * A packet sent in `frame` has only now arrived, in its turn. So the retransmissions sent after it
 * had not arrived when they were answered.
 */
static void note_straggler(et_stream *stream, const et_packet *ack, uint64_t frame)
{
    et_indices *answered = &stream->recovery->answered;
    while (answered->count) {
        et_retransmission *resend =
            &stream->flow->retransmissions.items[answered->items[answered->count - 1]];
        if (resend->frame <= frame)
            return;
        if (!resend->unanswered)
            resend->straggler_frame = et_frame_offset_to(resend->frame, ack->frame);
        answered->count--;
    }
}

/* Closes the answers of the last ACK with news, now that the next has come. */
static bool retire_fresh(et_stream *stream, uint64_t frame)
{
    et_recovery *recovery = stream->recovery;
    if (recovery->fresh_frame == frame)
        return true;
    recovery->fresh_frame = frame;
    et_answer_finish(stream);
    for (size_t i = 0; i < recovery->fresh.count; i++) {
        uint32_t *slot = ET_ARRAY_PUSH(&recovery->answered);
        if (!slot)
            return false;
        *slot = recovery->fresh.items[i];
    }
    recovery->fresh.count = 0;
    return true;
}

static et_answer describe_answer(const et_stream *stream, const et_retransmission *resend,
                                 const et_ack *ack, et_answer_kind kind)
{
    const et_packet *packet = ack->packet;
    const et_range range = et_retransmission_range(resend);
    et_answer answer = {
        .frame = et_frame_offset_to(resend->frame, packet->frame),
        .delay_us = et_saturate32((packet->time - resend->time) / ET_MICROSECOND),
        .ack = ack->facts,
        .dupacks_before = et_saturate16(stream->barren_acks),
        .kind = (uint8_t)kind,
    };
    answer.ack.passes_sent_high = packet->ack > resend->seq + resend->flight;
    if (kind == ET_ANSWER_BEYOND && range.start <= stream->una)
        answer.kind = ET_ANSWER_LEFT_EDGE;
    if (kind != ET_ANSWER_SACK)
        answer.segments_after = et_stream_segments(stream, packet->ack - range.end);
    return answer;
}

static bool take_answer(et_stream *stream, et_retransmission *resend, const et_ack *ack,
                        et_answer_kind kind)
{
    /* Of several answers to a long frame, one that shows it filling a hole matters most. */
    const et_answer *old = &resend->answer;
    if (old->kind == ET_ANSWER_LEFT_EDGE && echoes_copy(resend, &old->ack))
        return true;
    bool is_listed = et_frame_at(resend->frame, old->frame) == ack->packet->frame;
    if (is_listed)
        return true;
    resend->answer = describe_answer(stream, resend, ack, kind);
    if (!resend->overtakers) {
        et_seq end = et_retransmission_range(resend).end;
        resend->overtakers = et_stream_trusts_sack(stream)
                                 ? et_stream_segments(stream, stream->sack_high - end)
                                 : (uint16_t)et_min(stream->dupacks, resend->answer.segments_after);
    }
    uint32_t *slot = ET_ARRAY_PUSH(&stream->recovery->fresh);
    if (slot)
        *slot = et_resends_index(stream, resend);
    return slot != NULL;
}

/* `ack` is NULL for bytes that were reported beforehand. */
static bool answer_range(et_stream *stream, et_range range, const et_ack *ack, et_answer_kind kind)
{
    et_range_map *pieces = &stream->recovery->pieces;
    if (range.start >= stream->recovery->resent_high || et_range_is_empty(range))
        return true;
    if (!et_range_map_split(pieces, range))
        return false;
    for (et_piece *piece = et_range_map_find(pieces, range); piece;
         piece = et_range_map_next(pieces, piece, range)) {
        for (uint32_t link = piece->newest; piece->pending; piece->pending--) {
            et_retransmission *resend = et_resends_older(stream, &link);
            resend->unanswered -= (uint32_t)et_range_length(piece->range);
            if (ack && !take_answer(stream, resend, ack, kind))
                return false;
        }
    }
    return true;
}

bool et_answer_beforehand(et_stream *stream, et_retransmission *resend)
{
    const et_range range = et_retransmission_range(resend);
    if (stream->has_ack &&
        !answer_range(stream, (et_range){range.start, et_min(range.end, stream->una)}, NULL, 0))
        return false;
    uint32_t age = (uint32_t)resend->frame - stream->progress_frame;
    bool is_known = false;
    for (const et_span *span = et_range_map_find(&stream->spans, range); span;
         span = et_range_map_next(&stream->spans, span, range)) {
        if (span->is_sacked && !answer_range(stream, span->range, NULL, 0))
            return false;
        uint32_t span_age = (uint32_t)resend->frame - span->covered_frame;
        if (et_span_is_covered(stream, span) && (!is_known || span_age < age))
            age = span_age;
        is_known = true;
    }
    resend->is_long_acked = resend->unanswered == 0 &&
                            resend->time - stream->last_progress_time > et_path_round_trip(stream);
    if (resend->unanswered == 0)
        resend->answer = (et_answer){.kind = ET_ANSWER_BEFORE,
                                     .frame = -(et_frame_offset)et_min(age, INT32_MAX)};
    return true;
}

/* Whether a byte of the ACK beyond its left edge came in a copy older than `frame`. */
static void note_originals(et_stream *stream, const et_ack *ack)
{
    const et_packet *packet = ack->packet;
    const et_span *top =
        et_range_map_find(&stream->spans, (et_range){packet->ack - 1, packet->ack});
    uint64_t arrival = top ? latest_arrival(stream, packet, top) : UINT64_MAX;
    const et_indices *fresh = &stream->recovery->fresh;
    for (size_t i = 0; i < fresh->count; i++) {
        et_retransmission *resend = &stream->flow->retransmissions.items[fresh->items[i]];
        resend->answer.covers_originals = arrival < resend->frame;
    }
}

bool et_answer_cumulative(et_stream *stream, const et_ack *ack)
{
    const et_range acked = {stream->una, ack->packet->ack};
    if (!retire_fresh(stream, ack->packet->frame))
        return false;
    const et_span *edge = et_range_map_find(&stream->spans, acked);
    bool was_overtaken =
        et_stream_trusts_sack(stream) ? stream->sack_high > stream->una : stream->dupacks > 0;
    if (edge && !was_overtaken && stream->recovery->answered.count)
        note_straggler(stream, ack->packet, latest_arrival(stream, ack->packet, edge));
    if (!answer_range(stream, acked, ack, ET_ANSWER_BEYOND))
        return false;
    if (stream->recovery->fresh.count)
        note_originals(stream, ack);
    return true;
}

bool et_answer_sack(et_stream *stream, const et_ack *ack, const et_span *span, bool drew_ack)
{
    if (!retire_fresh(stream, ack->packet->frame))
        return false;
    if (drew_ack)
        note_straggler(stream, ack->packet, latest_arrival(stream, ack->packet, span));
    return answer_range(stream, span->range, ack, ET_ANSWER_SACK);
}

bool et_answer_close_ack(et_stream *stream, const et_ack *ack)
{
    (void)stream;
    (void)ack;
    return true;
}

void et_answer_finish(et_stream *stream)
{
    const et_indices *fresh = &stream->recovery->fresh;
    for (size_t i = 0; i < fresh->count; i++)
        stream->flow->retransmissions.items[fresh->items[i]].answer.dupacks_after =
            et_saturate16(stream->barren_acks);
}
