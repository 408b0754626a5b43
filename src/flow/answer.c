#include "answer.h"

#include "order.h"
#include "path.h"
#include "resends.h"
#include "turn.h"

/* An ACK's first word of some bytes. */
typedef struct {
    const et_ack *ack;
    et_answer_kind kind;
    uint64_t bringer; /* the frame that most likely brought them; 0 if none was seen */
} report;

static bool echoes_copy(const et_retransmission *resend, const et_ack_facts *facts)
{
    return facts->has_echo && !et_serial_before(facts->tsecr, resend->tsval);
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
        .follows_empty_ack = stream->barren_acks > 0,
        .kind = (uint8_t)kind,
        .is_amid_holes = stream->held > 0,
    };
    answer.ack.passes_sent_high = packet->ack > resend->seq + resend->flight;
    if (kind == ET_ANSWER_BEYOND && range.start <= stream->una)
        answer.kind = ET_ANSWER_LEFT_EDGE;
    if (kind != ET_ANSWER_SACK)
        answer.segments_after = et_stream_segments(stream, packet->ack - range.end);
    return answer;
}

static bool take_answer(et_stream *stream, et_retransmission *resend, const report *news,
                        bool is_newest)
{
    const et_ack *ack = news->ack;
    const bool is_out_of_turn = news->bringer && news->bringer < resend->frame;
    /* Of several answers to a long frame, one that shows it filling a hole matters most. */
    const et_answer *old = &resend->answer;
    if (old->kind == ET_ANSWER_LEFT_EDGE && echoes_copy(resend, &old->ack))
        return true;
    bool is_listed = et_frame_at(resend->frame, old->frame) == ack->packet->frame;
    if (is_listed) {
        resend->answer.is_out_of_turn &= is_out_of_turn;
        return true;
    }
    resend->answer = describe_answer(stream, resend, ack, news->kind);
    resend->answer.is_out_of_turn = is_out_of_turn;
    if (is_newest)
        resend->answer.acks_missing =
            (unsigned)et_min(et_order_skipped(stream->reverse, ack->packet), 15) & 15;
    if (!resend->overtakers) {
        et_seq end = et_retransmission_range(resend).end;
        resend->overtakers = et_stream_trusts_sack(stream)
                                 ? et_stream_segments(stream, et_max(stream->sack_high, end) - end)
                                 : (uint16_t)et_min(stream->dupacks, resend->answer.segments_after);
    }
    uint32_t *slot = ET_ARRAY_PUSH(&stream->recovery->fresh);
    if (slot)
        *slot = et_resends_index(stream, resend);
    return slot != NULL;
}

/* `news` is NULL for bytes that were reported beforehand. */
static bool answer_range(et_stream *stream, et_range range, const report *news)
{
    et_range_map *pieces = &stream->recovery->pieces;
    if (range.start >= stream->recovery->resent_high || et_range_is_empty(range))
        return true;
    if (!et_range_map_split(pieces, range))
        return false;
    for (et_piece *piece = et_range_map_find(pieces, range); piece;
         piece = et_range_map_next(pieces, piece, range)) {
        for (uint32_t link = piece->newest; piece->pending; piece->pending--) {
            const bool is_newest = link == piece->newest;
            et_retransmission *resend = et_resends_older(stream, &link);
            resend->unanswered -= (uint32_t)et_range_length(piece->range);
            if (news && !take_answer(stream, resend, news, is_newest))
                return false;
        }
    }
    return true;
}

bool et_answer_beforehand(et_stream *stream, et_retransmission *resend)
{
    const et_range range = et_retransmission_range(resend);
    if (stream->has_ack &&
        !answer_range(stream, (et_range){range.start, et_min(range.end, stream->una)}, NULL))
        return false;
    uint32_t age = (uint32_t)resend->frame - stream->progress_frame;
    bool is_known = false;
    for (const et_span *span = et_range_map_find(&stream->spans, range); span;
         span = et_range_map_next(&stream->spans, span, range)) {
        if (span->is_sacked && !answer_range(stream, span->range, NULL))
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

/* Answers the retransmissions of a span that the ACK is the first to report. */
static bool answer_span(et_stream *stream, const et_span *span, et_range range, const report *news)
{
    return !span->is_resent || answer_range(stream, et_range_intersect(span->range, range), news);
}

/* Notes on the fresh answers where the packets that brought the ACK's two ends stand to them. */
static void place_answers(et_stream *stream, uint64_t first_bringer, uint64_t last_bringer)
{
    const et_indices *fresh = &stream->recovery->fresh;
    for (size_t i = 0; i < fresh->count; i++) {
        et_retransmission *resend = &stream->flow->retransmissions.items[fresh->items[i]];
        resend->answer.is_after_copy = first_bringer > resend->frame;
        resend->answer.covers_originals = last_bringer && last_bringer < resend->frame;
    }
}

bool et_answer_cumulative(et_stream *stream, const et_ack *ack)
{
    const et_range acked = {stream->una, ack->packet->ack};
    et_recovery *recovery = stream->recovery;
    if (!retire_fresh(stream, ack->packet->frame))
        return false;
    const et_span *edge = et_range_map_find(&stream->spans, acked);
    if (!edge)
        return true;
    const uint64_t first = et_turn_note_arrival(stream, ack, edge);
    uint64_t last = first;
    for (const et_span *span = edge; span; span = et_range_map_next(&stream->spans, span, acked)) {
        if (span->is_sacked)
            continue;
        last = span == edge ? first : et_turn_bringer(stream, ack, span);
        if (!answer_span(stream, span, acked, &(report){ack, ET_ANSWER_BEYOND, last}))
            return false;
    }
    place_answers(stream, first, last);
    /* With SACK, a jump over bytes never SACKed means that they arrived in order. */
    if (last > recovery->turn && et_stream_trusts_sack(stream))
        recovery->turn = last;
    return true;
}

bool et_answer_sack(et_stream *stream, const et_ack *ack, const et_span *span, bool drew_ack)
{
    if (!retire_fresh(stream, ack->packet->frame))
        return false;
    const uint64_t bringer =
        drew_ack ? et_turn_note_arrival(stream, ack, span) : et_turn_bringer(stream, ack, span);
    return answer_span(stream, span, span->range, &(report){ack, ET_ANSWER_SACK, bringer});
}

void et_answer_settle(et_stream *stream)
{
    et_recovery *recovery = stream->recovery;
    if (stream->una <= recovery->sent_high || recovery->is_watching_flight || recovery->fresh.count)
        return;
    stream->is_recovering = false;

    recovery->answered.count = 0;
    et_resends_forget(recovery);
}

void et_answer_finish(et_stream *stream)
{
    const et_indices *fresh = &stream->recovery->fresh;
    for (size_t i = 0; i < fresh->count; i++)
        stream->flow->retransmissions.items[fresh->items[i]].answer.precedes_empty_ack =
            stream->barren_acks > 0;
}
