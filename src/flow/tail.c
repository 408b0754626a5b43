#include "tail.h"

#include "order.h"
#include "path.h"

enum {
    FIRST_FLIGHT = 16
};

/* Whether the packets missing from a side may be just its ACKs for the other side's data. */
static bool may_have_acked(const et_stream *stream)
{
    const et_stream *reverse = stream->reverse;
    if (reverse->max <= 1)
        return false;
    return reverse->una < reverse->max ||
           stream->last_packet_time - reverse->last_send_time < reverse->loop - reverse->loop / 8;
}

/* How many segments beyond SND.MAX were lost just before this packet. */
static int64_t count_lost_tail(const et_stream *stream, const et_packet *packet)
{
    int64_t lost = et_order_skipped(stream, packet);
    if (!lost || !stream->was_at_top || may_have_acked(stream) ||
        et_path_vantage(stream) == ET_VANTAGE_SENDER)
        return 0;
    /* No flight is larger than all that went before it and an initial window. */
    if (lost > (int64_t)stream->direction->segments + FIRST_FLIGHT)
        return 0;
    /* A long silence holds timeouts, each twice the last, whose copies were lost as well. */
    const et_time silence = packet->time - stream->last_packet_time;
    const et_time timeout = et_path_round_trip(stream) + ET_LEAST_TIMEOUT;
    for (et_time wait = timeout; wait < silence / 2 && lost > 1; wait = 2 * wait + timeout / 2)
        lost--;
    return lost;
}

bool et_tail_is_resent(const et_stream *stream, const et_packet *packet)
{
    /* A sender fills the holes below first, and needs a round trip at least to notice a loss. */
    if ((packet->ip_id == stream->ip_ids.next && !stream->lost_tail) ||
        packet->seq != stream->max || stream->open_holes)
        return false;
    /* Where the lost packet could still be an ACK, only a timer's silence will do. */
    const et_time wait = stream->loop + et_path_upstream(stream) +
                         (stream->reverse->recovery ? ET_LEAST_TIMEOUT / 2 : 0);
    /* A pause after the end of a write is the application's. */
    return stream->lost_tail || (count_lost_tail(stream, packet) > 0 && !stream->was_pushed &&
                                 packet->time - stream->last_packet_time > wait);
}

void et_tail_account(et_stream *stream, const et_packet *packet)
{
    const et_range range = et_packet_range(packet);
    int64_t lost = 0;
    if (packet->role != ET_ROLE_ORIGINAL) {
        lost = stream->lost_tail + count_lost_tail(stream, packet);
        if (range.end > stream->max || et_order_is_stale(stream, packet))
            lost -= et_stream_segments(stream, et_range_length(range));
    }
    stream->lost_tail = et_saturate16(lost);
    stream->was_pushed = (packet->flags & ET_TCP_PSH) != 0;
    stream->was_at_top = range.end >= stream->max;
}
