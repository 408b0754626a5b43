#include "ack.h"

#include "answer.h"
#include "echo.h"
#include "episode.h"
#include "path.h"
#include "sack.h"
#include "scoreboard.h"
#include "strays.h"
#include "turn.h"

#include <string.h>

/* Makes the scoreboard hold all that the ACK speaks of. */
static bool stretch(et_stream *stream, const et_packet *packet)
{
    if (!stream->has_ack && packet->ack < stream->una &&
        !et_scoreboard_reach_back(stream, packet->ack, packet))
        return false;
    if (packet->ack <= stream->max)
        return true;
    const bool took_probe = packet->ack == stream->max + 1 && packet->ack == stream->probed_to;
    if (!took_probe && stream->direction->segments)
        stream->missed_bytes += (uint32_t)(packet->ack - stream->max);
    return et_scoreboard_foretell(stream, packet, packet->ack);
}

static void count_goodput(et_stream *stream, const et_packet *packet)
{
    et_range payload = {et_max(stream->origin, stream->direction->has_syn),
                        stream->max - stream->has_fin};
    int64_t bytes =
        et_range_length(et_range_intersect(payload, (et_range){stream->una, packet->ack}));
    if (bytes && stream->direction->bytes) {
        stream->direction->goodput_bytes += (uint64_t)bytes;
        stream->direction->last_data_time = packet->time;
    }
}

/* Marks the spans that the cumulative ACK covers, and times them by Karn's rule. */
static void cover_spans(et_stream *stream, et_packet *packet)
{
    const et_range acked = {stream->una, packet->ack};
    /* After duplicate ACKs the bytes have waited at the receiver for a hole to fill. */
    bool can_time = stream->barren_acks == 0;
    const et_span *last = NULL;
    for (et_span *span = et_range_map_find(&stream->spans, acked); span;
         span = et_range_map_next(&stream->spans, span, acked)) {
        if (!span->is_sacked)
            span->covered_frame = (uint32_t)packet->frame;
        if (et_span_is_hole(span) && !span->is_foretold && span->range.start >= stream->origin)
            stream->missed_bytes +=
                (uint32_t)et_range_length(et_range_intersect(span->range, acked));
        can_time &= !span->is_resent && !span->is_sacked && !et_span_is_hole(span);
        last = span;
    }
    if (last && can_time && packet->time >= last->time) {
        packet->rtt = et_max(1, packet->time - last->time);
        stream->direction->rtt.has_handshake |=
            last->range.start == 0 && stream->direction->has_syn;
        et_path_sample(stream, packet->rtt);
    }
}

static bool repeats_last_ack(const et_stream *stream, const et_packet *packet)
{
    return stream->has_ack && packet->ack == stream->una &&
           (packet->role == ET_ROLE_CONTROL ||
            (packet->flags & ET_TCP_SYN &&
             packet->time - stream->last_progress_time < 500 * ET_MILLISECOND));
}

/* Linux's window creeps up on any ACK, but it sends an ACK for a window's sake only to double it.
 */
static bool is_window_update(const et_stream *stream, const et_packet *packet)
{
    return packet->window / 2 >= stream->window || stream->window == 0;
}

static et_ack read_ack(et_stream *stream, et_packet *packet)
{
    et_sack_screen(stream, packet);
    return (et_ack){
        .packet = packet,
        .top = packet->ack,
        .advances = packet->ack > stream->una,
        .facts = {.tsecr = packet->tsecr,
                  .has_echo = packet->has_timestamps,
                  .has_dsack = packet->has_dsack,
                  .follows_dsack = stream->direction->uses_dsack,
                  .covers_all = packet->ack >= stream->max,
                  .has_xmit_echo = (packet->flags & ET_TCP_XMIT_ECHO) != 0},
    };
}

static void apply(et_stream *stream, const et_ack *ack)
{
    const et_packet *packet = ack->packet;
    if (ack->advances) {
        stream->una = stream->direction->acked_to = packet->ack;
        stream->dupacks = stream->dsack_dupacks = 0;
        stream->last_progress_time = packet->time;
        if (stream->una == stream->max)
            stream->open_holes = 0;
        if (stream->sack_high <= stream->una)
            memset(stream->last_blocks, 0, sizeof stream->last_blocks);
        stream->progress_frame = (uint32_t)packet->frame;
        et_scoreboard_trim(stream, packet->time);
    }
    if (packet->is_duplicate_ack) {
        stream->dupacks++;
        stream->dsack_dupacks = et_saturate16(stream->dsack_dupacks + packet->has_dsack);
    }
    if (ack->advances || ack->sacks_news)
        stream->barren_acks = 0;
    stream->barren_acks += ack->is_barren;
    if (ack->advances || packet->is_duplicate_ack)
        stream->last_ack_time = packet->time;
    if (packet->ack >= stream->una)
        stream->window = packet->window;
    if (ack->top > packet->ack)
        stream->sack_high = et_max(stream->sack_high, ack->top);
    stream->direction->uses_dsack |= packet->has_dsack;
    stream->has_ack = true;
}

bool et_stream_acknowledge(et_stream *stream, et_packet *packet)
{
    /* Half of all packets are data, whose ACK only repeats itself. */
    if (packet->ack == stream->una && packet->length && stream->has_ack && !packet->sack_count &&
        !(packet->flags & (ET_TCP_SYN | ET_TCP_XMIT_ECHO))) {
        stream->window = packet->window;
        stream->last_echo = packet->tsecr;
        return true;
    }
    if (et_is_stray_ack(stream, packet))
        return true;
    if (!stretch(stream, packet))
        return false;
    et_ack ack = read_ack(stream, packet);
    et_echo_check(stream, &ack);
    if (ack.advances) {
        if (stream->is_recovering && !et_answer_cumulative(stream, &ack))
            return false;
        if (stream->held)
            et_turn_release_held(stream, &ack);
        count_goodput(stream, packet);
        cover_spans(stream, packet);
    }
    if (packet->sack_count && !et_sack_apply(stream, &ack))
        return false;
    const bool is_repeat = repeats_last_ack(stream, packet);
    ack.is_barren = is_repeat && !ack.sacks_news &&
                    (packet->flags & ET_TCP_SYN || !is_window_update(stream, packet));
    packet->is_duplicate_ack = !ack.advances && stream->una < stream->max &&
                               ((is_repeat && packet->window == stream->window) || ack.sacks_news);
    ack.is_barren = ack.is_barren && et_turn_note_barren(stream, &ack);
    if (stream->is_recovering)
        et_episode_on_ack(stream, &ack);
    apply(stream, &ack);
    if (stream->is_recovering && ack.advances)
        et_answer_settle(stream);
    return true;
}
