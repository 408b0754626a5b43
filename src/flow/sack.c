#include "sack.h"

#include "answer.h"
#include "order.h"
#include "path.h"
#include "resends.h"
#include "scoreboard.h"

enum {
    /* How far a block may lie from the data seen, in segments, because the capture missed some. */
    MISSED_SEGMENTS = 64,
    /* No sender repeats a segment more often, so further copies are not searched. */
    MAX_REPORTS = 64,
    /* A D-SACK reports one frame, which holds fewer segments. */
    MAX_REPORTED_PIECES = 512,
};

/* The same in bytes, where the capture holds too little of the stream to say what was sent. */
#define UNSEEN_FLIGHT (INT64_C(1) << 25)

static bool is_stray(const et_stream *stream, et_range block)
{
    const et_direction *direction = stream->direction;
    et_range sent = {direction->has_syn ? 0 : stream->origin - UNSEEN_FLIGHT, stream->max};
    bool may_miss_more = stream->missed_bytes || !direction->has_syn;
    sent.end += may_miss_more ? UNSEEN_FLIGHT : (int64_t)MISSED_SEGMENTS * direction->segment_size;
    return et_range_is_empty(block) || !et_range_covers(sent, block);
}

/* RFC 2883, section 5: the first block lies below the ACK, or inside the second. */
static bool is_dsack(const et_packet *packet)
{
    const et_range first = et_packet_sack(packet, 0);
    return first.start < packet->ack ||
           (packet->sack_count > 1 && et_range_covers(et_packet_sack(packet, 1), first));
}

void et_sack_screen(et_stream *stream, et_packet *packet)
{
    if (packet->sack_count == 0)
        return;
    stream->direction->uses_sack = true;
    for (size_t block = 0; block < packet->sack_count; block++)
        if (stream->direction->bytes && is_stray(stream, et_packet_sack(packet, block)))
            et_stream_flag(stream, ET_ANOMALY_STRAY_SACK);
    packet->has_dsack = et_stream_trusts_sack(stream) && is_dsack(packet);
}

/* Nothing that was resent explains a report of these bytes. */
static void blame_network(et_stream *stream, const et_packet *packet, et_range bytes)
{
    et_direction *direction = stream->direction;

    bool was_unseen = bytes.start < stream->origin || direction->segments == 0 ||
                      (stream->recovery && bytes.start < stream->recovery->forgotten_to);
    if (et_range_is_empty(bytes) || was_unseen)
        return;
    et_stream_flag(stream, ET_ANOMALY_DUPLICATION);
    if (!direction->duplication_frame)
        direction->duplication_frame = packet->frame;
}

static et_dsack_step dsack_step(const et_stream *stream, const et_piece *piece, et_range block)
{
    if (stream->sack_high <= stream->una && block.start == stream->una)
        return ET_DSACK_ACKS_LOST;
    bool is_once = stream->recovery->links.items[piece->newest - 1].older == 0;
    return is_once ? ET_DSACK_RESENT_ONCE : ET_DSACK_RESENT_OFTEN;
}

/*
 * With n reports, n + 1 copies arrived. Whichever they were, each of the last n copies sent had a
 * predecessor that arrived.
 */
static void count_report(et_stream *stream, const et_packet *packet, et_piece *piece)
{
    const et_dsack_step step = dsack_step(stream, piece, et_packet_sack(packet, 0));
    uint32_t link = piece->newest;
    et_retransmission *resend;
    bool is_counted = false;
    for (int depth = 0; depth < MAX_REPORTS && (resend = et_resends_older(stream, &link));
         depth++) {
        if (depth == piece->reports && depth < piece->open) {
            resend->unreported -=
                (uint32_t)et_min(resend->unreported, et_range_length(piece->range));
            is_counted = true;
            resend->is_dsack_repeat |= depth > 0 && !et_order_has_counter(stream->reverse);
            resend->is_dsack_apart =
                stream->recovery->fresh_frame > et_frame_at(resend->frame, resend->answer.frame);
        }
        if (depth == piece->reports || resend->dsack_step == ET_DSACK_NONE)
            resend->dsack_frame = et_frame_offset_to(resend->frame, packet->frame);
        if (resend->dsack_step == ET_DSACK_NONE)
            resend->dsack_step = (unsigned)step & 3U;
    }
    if (is_counted)
        piece->reports++;
    else
        et_stream_flag(stream, ET_ANOMALY_DUPLICATION);
}

static bool apply_dsack(et_stream *stream, const et_packet *packet)
{
    et_range rest = et_packet_sack(packet, 0);
    /* The byte of a keep-alive or a window probe was no retransmission. */
    if (et_range_length(rest) == 1 && rest.end == stream->probed_to)
        return true;
    if (stream->recovery) {
        et_range_map *pieces = &stream->recovery->pieces;
        if (!et_range_map_split(pieces, rest))
            return false;
        int budget = MAX_REPORTED_PIECES;
        for (et_piece *piece; budget-- > 0 && (piece = et_range_map_find(pieces, rest));) {
            blame_network(stream, packet, (et_range){rest.start, piece->range.start});
            count_report(stream, packet, piece);
            rest.start = piece->range.end;
        }
    }
    blame_network(stream, packet, rest);
    return true;
}

/* Receivers repeat their blocks, or let the first grow. Only the rest needs the scoreboard. */
static et_range unreported_part(const et_stream *stream, et_range block)
{
    for (size_t i = 0; i < ET_COUNT(stream->last_blocks); i++) {
        const uint32_t into = (uint32_t)block.start - stream->last_blocks[i].start;
        if (into < stream->last_blocks[i].length)
            block.start += stream->last_blocks[i].length - into;
    }
    return block;
}

static bool apply_block(et_stream *stream, et_ack *ack, et_range block, bool drew_ack)
{
    const et_packet *packet = ack->packet;
    block = et_range_intersect(block, (et_range){et_max(stream->una, packet->ack), stream->max});
    if (et_range_is_empty(block))
        return true;
    ack->top = et_max(ack->top, block.end);
    block = unreported_part(stream, block);
    if (et_range_is_empty(block))
        return true;
    if (!et_range_map_split(&stream->spans, block))
        return false;
    for (et_span *span; (span = et_scoreboard_sack_next(stream, &block));) {
        span->covered_frame = (uint32_t)packet->frame;
        ack->sacks_news = true;
        /* The first block holds the segment that drew the ACK; at a new top it is the last one. */

        if (drew_ack && span->range.end == block.end && block.end > stream->sack_high &&
            !span->is_resent && !et_span_is_hole(span) && packet->time > span->time)
            et_path_sample(stream, packet->time - span->time);
        if (stream->is_recovering && !et_answer_sack(stream, ack, span, drew_ack))
            return false;
    }
    return true;
}

static void remember_blocks(et_stream *stream, const et_packet *packet)
{
    for (size_t i = 0; i < ET_COUNT(stream->last_blocks); i++) {
        et_range block = {0};
        if (packet->has_dsack + i < packet->sack_count)
            block = et_packet_sack(packet, packet->has_dsack + i);
        block.end = et_min(block.end, stream->max);
        stream->last_blocks[i].start = (uint32_t)block.start;
        stream->last_blocks[i].length = et_saturate32(et_range_length(block));
    }
}

bool et_sack_apply(et_stream *stream, et_ack *ack)
{
    const et_packet *packet = ack->packet;
    if (!et_stream_trusts_sack(stream))
        return true;
    for (size_t block = packet->has_dsack; block < packet->sack_count; block++)
        if (!apply_block(stream, ack, et_packet_sack(packet, block), block == 0))
            return false;
    remember_blocks(stream, packet);
    return !packet->has_dsack || apply_dsack(stream, packet);
}
