#include "order.h"

enum {
    /* A random IP ID lands this near to the last one once in 16 times. */
    NEAR = 2048,
};

static int id_step(uint16_t to, uint16_t from)
{
    return (int16_t)(uint16_t)(to - from);
}

/* While the connection pauses, a counter that it shares with others moves on. */
static void note_pause(et_stream *stream, const et_packet *packet, bool is_exact)
{
    const et_time pause = packet->time - stream->last_packet_time;
    if (pause < et_max(ET_MILLISECOND, (stream->loop + stream->reverse->loop) / 2) ||
        (packet->role == ET_ROLE_RETRANSMISSION && !is_exact))
        return;
    const int score = stream->ip_ids.pauses + (is_exact ? 1 : -2);
    stream->ip_ids.pauses = (int8_t)et_max(INT8_MIN, et_min(score, INT8_MAX));
}

void et_order_observe(et_stream *stream, const et_packet *packet, et_seq old_max)
{

    et_ip_ids *ids = &stream->ip_ids;
    int step = id_step(packet->ip_id, ids->last);
    /* Linux gives a SYN-ACK the ID 0, outside the connection's count. */
    bool follows_id = stream->direction->packets > 1 && (ids->last != 0 || packet->ip_id <= 1);
    bool is_near = step != 0 && step > -NEAR && step < NEAR;
    if (follows_id) {
        if (ids->steps == UINT8_MAX) {
            ids->steps /= 2;
            ids->near_steps /= 2;
            ids->exact_steps /= 2;
        }
        ids->steps++;
        ids->near_steps += is_near;
        const bool is_exact =
            packet->ip_id == ids->next ||
            id_step(packet->ip_id, ids->next) == et_stream_segments(stream, packet->seq - old_max);
        if (is_exact)
            ids->exact_steps++;
        if (is_near && step < 0)
            return;
        note_pause(stream, packet, is_exact);
    }
    ids->last = packet->ip_id;
    /* An offloaded frame takes one ID for each packet that it is cut into. */
    ids->next = (uint16_t)(packet->ip_id + et_max(1, et_stream_segments(stream, packet->length)));
}

bool et_order_has_counter(const et_stream *stream)
{
    return stream->ip_ids.near_steps > stream->ip_ids.steps / 2;
}

et_sent et_order_compare(const et_stream *stream, const et_packet *packet, uint32_t tsval,
                         uint16_t ip_id)
{
    if (packet->has_timestamps && packet->tsval != tsval)
        return et_serial_before(packet->tsval, tsval) ? ET_SENT_EARLIER : ET_SENT_LATER;
    if (!et_order_has_counter(stream) || (packet->flags & ET_TCP_SYN && packet->ip_id == 0))
        return ET_SENT_UNKNOWN;
    int step = id_step(packet->ip_id, ip_id);
    if (step == 0)
        return ET_SENT_SAME;
    return step < 0 && step > -NEAR ? ET_SENT_EARLIER : ET_SENT_LATER;
}

unsigned et_order_skipped(const et_stream *stream, const et_packet *packet)
{
    const et_ip_ids *ids = &stream->ip_ids;
    int step = id_step(packet->ip_id, ids->next);
    /* Linux counts by connection. Windows and routers, whose TTL is higher, count by host. */
    bool counts_this_connection =
        stream->has_low_ttl && ids->pauses > 0 && ids->exact_steps * 3 >= ids->steps * 2;
    return counts_this_connection && step > 0 && step < NEAR ? (unsigned)step : 0;
}

bool et_order_is_stale(const et_stream *stream, const et_packet *packet)
{
    return et_order_compare(stream, packet, stream->last_tsval, stream->ip_ids.last) ==
           ET_SENT_EARLIER;
}
