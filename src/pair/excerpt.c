#include "excerpt.h"

#include "eifeltrace/flow/copies.h"

#include <stdlib.h>

/* What may be in flight: at least, and where the window's scale is not known. */
#define LEAST_REACH (INT64_C(1) << 18)
#define UNKNOWN_REACH (INT64_C(1) << 24)

enum {
    WITNESSES = 256 /* the packets after a leap that may confirm it */
};

/* One side's data, as far as the packets have passed. */
typedef struct {
    et_seq top;
    et_seq una;
    et_seq reach;
    bool has_top;
    bool is_window_closed;
} stream;

static bool is_far_off(const stream *own, et_seq seq)
{
    return own->has_top && llabs(seq - own->top) > own->reach;
}

/* After a gap in the capture, the next packet agrees with the leap. */
static bool is_stray(const et_excerpt *excerpt, const stream *own, const et_packet *packet)
{
    if (excerpt->has_syn[packet->from] && packet->seq < 0)
        return true;
    if (!is_far_off(own, packet->seq))
        return false;
    const et_trace *trace = &excerpt->trace;
    const et_packet *end = packet + et_min(trace->items + trace->count - packet, WITNESSES);
    for (const et_packet *next = packet + 1; next < end; next++)
        if (next->from == packet->from && next->seq != packet->seq)
            return !is_far_off(own, next->seq);
    return true;
}

/* Or a keep-alive, or a keystroke that is resent: pairing leaves that to one capture's rules. */
static bool may_be_probe(const stream *own, const et_packet *packet)
{
    return packet->length == 1 && !(packet->flags & (ET_TCP_SYN | ET_TCP_FIN)) &&
           (packet->seq + 1 == own->una || (packet->seq == own->una && own->is_window_closed) ||
            (own->una == INT64_MIN && !(packet->flags & ET_TCP_PSH)));
}

static void follow_data(const et_excerpt *excerpt, stream *own, et_packet *packet)
{
    if (is_stray(excerpt, own, packet)) {
        packet->role = ET_ROLE_STRAY;
    } else if (may_be_probe(own, packet)) {
        packet->role = ET_ROLE_WINDOW_PROBE;
    } else if (!own->has_top || is_far_off(own, packet->seq) || packet->seq >= own->top) {
        own->top = et_packet_range(packet).end;
        own->has_top = true;
    }
}

static void follow_ack(et_excerpt *excerpt, stream *peer, const et_packet *packet)
{
    peer->una = packet->ack;
    peer->is_window_closed = packet->window == 0;
    peer->reach = et_max(peer->reach, 4 * (et_seq)packet->window);
    for (size_t block = 0; block < packet->sack_count; block++)
        excerpt->has_stray_sack[!packet->from] |=
            llabs(packet->sack[block].start) > et_max(peer->reach, UNKNOWN_REACH) ||
            packet->sack[block].end <= packet->sack[block].start;
}

static void screen(et_excerpt *excerpt)
{
    const bool knows_scale = excerpt->has_syn[ET_CLIENT] && excerpt->has_syn[ET_SERVER];
    const stream start = {.una = INT64_MIN, .reach = knows_scale ? LEAST_REACH : UNKNOWN_REACH};
    stream streams[2] = {start, start};
    for (size_t i = 0; i < excerpt->trace.count; i++) {
        et_packet *packet = &excerpt->trace.items[i];
        if (packet->role == ET_ROLE_ORIGINAL)
            follow_data(excerpt, &streams[packet->from], packet);
        if (packet->role != ET_ROLE_STRAY && packet->role != ET_ROLE_CAPTURE_COPY &&
            !packet->icmp && (packet->flags & (ET_TCP_ACK | ET_TCP_RST)) == ET_TCP_ACK)
            follow_ack(excerpt, &streams[!packet->from], packet);
    }
}

bool et_excerpt_init(et_excerpt *excerpt, const et_half *half, size_t parts, et_time now)
{
    const et_connection *connection = &half->connection;
    const et_ending ending = half->has_ended ? connection->ending : ET_ENDING_CAPTURE_END;
    /* What follows a retired or superseded flow is filed under another. */
    const bool is_silent =
        half->has_ended && ending != ET_ENDING_RETIRED && ending != ET_ENDING_REUSED;
    *excerpt = (et_excerpt){.start_time = connection->start_time,
                            .watched_until = et_max(connection->end_time, is_silent ? now : 0),
                            .ending = ending};
    for (et_side side = ET_CLIENT; side <= ET_SERVER; side++)
        excerpt->has_syn[side] =
            et_offer_has_syn(&connection->offers[et_half_own_side(half, side)]);
    et_trace *trace = &excerpt->trace;
    for (size_t i = 0; i < parts; i++)
        trace->capacity += half->parts.items[i].log.count;
    trace->items = et_array_zeroed(trace->capacity, sizeof *trace->items);
    if (!trace->items)
        return false;
    for (size_t i = 0; i < parts; i++) {
        et_half_read(half, i, trace->items + trace->count);
        trace->count += half->parts.items[i].log.count;
    }
    if (!et_mark_capture_copies(trace, NULL, &(et_copy_notes){0}))
        return false;
    screen(excerpt);
    return true;
}
