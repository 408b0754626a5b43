#include "turn.h"

#include "path.h"
#include "resends.h"

/* Bound the work for one ACK. */
enum {
    MAX_COPIES = 16,
    MAX_LOOKAHEAD = 64,
};

static bool had_time(const et_stream *stream, const et_packet *ack, const et_retransmission *resend)
{
    return ack->time - resend->time >= et_rtt_floor(&stream->direction->rtt);
}

/* A timer's copy meets empty queues. An ACK far later shows a delay that the original met too. */
static bool is_overdue(const et_stream *stream, const et_ack *ack, const et_retransmission *copy)
{
    if (copy->has_sack_above || !stream->srtt)
        return false;
    /* The duplicate ACKs that set it off were drawn by needless copies. */
    if (copy->trigger == ET_TRIGGER_FAST)
        return true;
    /* Or, with no duplicate ACK at all, it covers the next segment too, which was never resent. */
    const et_seq end = et_retransmission_range(copy).end;
    return ack->packet->time - copy->time > 2 * stream->srtt + ET_LEAST_TIMEOUT ||
           (et_stream_segments(stream, ack->packet->ack - end) == 1 &&
            ack->packet->ack < stream->max);
}

/* An echo that names this copy alone counts for more than the time that it had. */
static bool may_have_brought(const et_stream *stream, const et_packet *ack,
                             const et_retransmission *copy, const et_span *span, bool is_echoed)
{
    if (is_echoed && et_serial_before(ack->tsecr, copy->tsval))
        return false;
    return had_time(stream, ack, copy) ||
           (is_echoed && ack->tsecr == copy->tsval && copy->tsval != span->tsval);
}

/* The copies of a span that can have brought it, by the ACK's time and echo. */
typedef struct {
    uint64_t latest;
    uint64_t likeliest;
} bringers;

static bringers find_bringers(et_stream *stream, const et_ack *ack, const et_span *span)
{
    const et_packet *packet = ack->packet;
    const bool is_echoed = ack->advances && packet->has_timestamps && !ack->facts.is_echo_stale &&
                           span->range.start <= stream->una &&
                           !et_direction_has(stream->direction, ET_ANOMALY_FORGED_ECHO);
    /* Without SACK, a duplicate ACK is all that shows that the turn has passed a hole. */
    const bool is_passed =
        stream->held && et_serial_before(stream->progress_frame, stream->held_frame);
    const uint64_t turn = stream->recovery->turn;
    const et_piece *piece =
        span->is_resent ? et_resends_at(stream, et_max(span->range.start, stream->una)) : NULL;
    uint32_t link = piece ? piece->newest : 0;
    bringers found = {0};
    for (int depth = 0; link && depth < MAX_COPIES; depth++) {
        const et_retransmission *copy = et_resends_older(stream, &link);
        if (!may_have_brought(stream, packet, copy, span, is_echoed))
            continue;
        if (found.latest && copy->frame <= turn)
            return found;
        found.likeliest = copy->frame;
        found.latest = found.latest ? found.latest : copy->frame;
        /* The sender had a reason of its own to give up the earlier copies. */
        if ((copy->trigger != ET_TRIGGER_RECOVERY && !is_overdue(stream, ack, copy)) || is_passed ||
            (is_echoed && packet->tsecr == copy->tsval))
            return found;
    }
    const uint64_t original = span->lacks_original || link ? 0 : span->frame;
    if (!found.latest)
        return (bringers){original, original};
    if (original > turn)
        found.likeliest = original;
    return found;
}

uint64_t et_turn_bringer(et_stream *stream, const et_ack *ack, const et_span *span)
{
    return find_bringers(stream, ack, span).likeliest;
}

/* Retransmissions sent after a packet that is only now arriving had been answered too early. */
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

uint64_t et_turn_note_arrival(et_stream *stream, const et_ack *ack, const et_span *span)
{
    et_recovery *recovery = stream->recovery;
    const bringers found = find_bringers(stream, ack, span);
    if (!found.latest)
        return 0;
    const bool was_overtaken = et_stream_trusts_sack(stream) ? stream->sack_high > span->range.start
                                                             : stream->barren_acks > 0;
    if (!was_overtaken)
        note_straggler(stream, ack->packet, found.latest);
    /* Only an original is known to be late. A retransmission sets the turn back to itself. */
    if (!was_overtaken || found.latest != span->frame || found.likeliest > recovery->turn)
        recovery->turn = found.likeliest;
    return found.likeliest;
}

/* The index of the first retransmission after the turn, sought from where it was last time. */
static size_t next_in_turn(const et_stream *stream)
{
    const et_retransmission *items = stream->flow->retransmissions.items;
    const size_t count = stream->flow->retransmissions.count;
    et_recovery *recovery = stream->recovery;
    size_t low = recovery->next_in_turn;
    size_t high = low;
    for (size_t stride = 1; low > 0 && items[low - 1].frame > recovery->turn; stride *= 2)
        low -= stride < low ? stride : low;
    for (size_t stride = 1; high < count && items[high].frame <= recovery->turn; stride *= 2)
        high += stride < count - high ? stride : count - high;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (items[middle].frame > recovery->turn)
            high = middle;
        else
            low = middle + 1;
    }
    return recovery->next_in_turn = (uint32_t)low;
}

/* The next copy in turn whose bytes the receiver has already. */
static et_retransmission *next_needless(et_stream *stream, const et_packet *ack, size_t next)
{
    et_flow *flow = stream->flow;
    for (size_t i = next; i < flow->retransmissions.count && i < next + MAX_LOOKAHEAD; i++) {
        et_retransmission *resend = &flow->retransmissions.items[i];
        if (resend->from != stream->side)
            continue;
        if (!had_time(stream, ack, resend))
            break;
        if (ack->has_dsack &&
            !et_range_overlaps(et_packet_sack(ack, 0), et_retransmission_range(resend)))
            continue;
        if (!resend->unanswered)
            return resend;
        /* Without SACK, whatever lands beyond a hole draws such an ACK too. */
        if (!et_stream_trusts_sack(stream))
            break;
    }
    return NULL;
}

/* The last copy, of those that filled a hole lately, whose original may be coming late. */
static et_retransmission *awaiting_original(et_stream *stream, const et_packet *ack, size_t next)
{
    const et_time horizon = ack->time - (stream->srtt ? 3 * et_path_round_trip(stream) : ET_SECOND);

    for (size_t i = next; i > 0 && i + MAX_LOOKAHEAD > next; i--) {
        et_retransmission *resend = &stream->flow->retransmissions.items[i - 1];
        if (resend->from == stream->side && !resend->unanswered &&
            resend->time + resend->answer.delay_us * ET_MICROSECOND < horizon)
            break;
        if (resend->from == stream->side && !resend->unanswered && !resend->surplus_frame)
            return resend;
    }
    return NULL;
}

static void note_surplus(et_retransmission *resend, uint64_t frame)
{
    resend->surplus_frame = et_frame_offset_to(resend->frame, frame);
}

/* A duplicate arrived out of turn: a late original, or else the network's doing. */
static void note_late_duplicate(et_stream *stream, const et_packet *ack, uint64_t frame)
{
    et_retransmission *resend = NULL;
    if (stream->recovery)
        resend = awaiting_original(stream, ack, next_in_turn(stream));
    if (resend)
        note_surplus(resend, frame);
    else
        stream->direction->idle_acks++;
}

/* Whether the ACK echoes this copy, and can mean no other packet by it. */
static bool echoes_only(const et_stream *stream, const et_packet *ack,
                        const et_retransmission *resend)
{
    const et_flow *flow = stream->flow;
    const size_t index = et_resends_index(stream, resend);
    if (!ack->has_timestamps || ack->tsecr != resend->tsval ||
        ack->ack > resend->seq + resend->flight ||
        (ack->ack == stream->max && stream->reverse->direction->bytes))
        return false;
    for (int step = -1; step <= 1; step += 2) {
        size_t i = index + (size_t)step;
        for (int seen = 0; i < flow->retransmissions.count; i += (size_t)step) {
            const et_retransmission *other = &flow->retransmissions.items[i];
            if (other->from == stream->side && other->tsval != resend->tsval)
                break;
            if (++seen == MAX_LOOKAHEAD || (other->from == stream->side && other->seq < ack->ack))
                return false;
        }
    }
    return true;
}

/* BSD and Windows announce every two segments that are read, mostly just after they arrive. */
static bool may_update_window(const et_stream *stream, const et_packet *ack)
{
    const int64_t growth = (int64_t)ack->window - stream->window;
    const bool is_scaled = stream->reverse->direction->knows_window_scale;
    const int64_t segment = is_scaled ? stream->direction->segment_size : 0;
    const bool is_prompt =
        ack->time - stream->last_progress_time <= stream->direction->rtt.min / 2 &&
        !stream->barren_acks;
    return !(ack->flags & ET_TCP_SYN) && growth > (is_prompt ? segment : 3 * segment);
}

bool et_turn_note_barren(et_stream *stream, const et_ack *ack)
{
    const et_packet *packet = ack->packet;
    et_retransmission *resend = NULL;
    if (stream->recovery)
        resend = next_needless(stream, packet, next_in_turn(stream));
    if (resend) {
        stream->recovery->turn = resend->frame;
        resend->is_surplus_in_turn = true;
        resend->is_surplus_echo = ack->has_new_echo && echoes_only(stream, packet, resend);
        note_surplus(resend, packet->frame);
    } else if (may_update_window(stream, packet)) {
        return false;
    } else if (packet->flags & ET_TCP_SYN || et_stream_trusts_sack(stream) ||
               stream->una == stream->max) {
        note_late_duplicate(stream, packet, packet->frame);
    } else {
        stream->held++;
        stream->held_high = stream->max;
        stream->held_frame = (uint32_t)packet->frame;
    }
    return true;
}

void et_turn_release_held(et_stream *stream, const et_ack *ack)
{
    const et_packet *packet = ack->packet;
    const uint32_t segments = et_stream_segments(stream, packet->ack - stream->una);
    const et_span *edge = et_range_map_seek(&stream->spans, stream->una);
    const bool is_in_order = edge && !edge->is_resent && !edge->is_late && segments <= 2;
    if (is_in_order && stream->barren_acks) {
        const uint64_t frame =
            packet->frame - (uint32_t)((uint32_t)packet->frame - stream->held_frame);
        for (uint32_t i = 0; i < et_min(et_min(stream->held, stream->barren_acks), 4); i++)
            note_late_duplicate(stream, packet, frame);
    }
    stream->held -= (uint32_t)et_min(stream->held, segments - 1);
    if (is_in_order || packet->ack >= stream->held_high)
        stream->held = 0;
}
