#include "walk.h"

enum {
    FAR = 1 << 20 /* bytes; a capture that drops packets leaves smaller jumps at its ends */
};

et_trace_walk et_walk_of(const et_trace *trace, et_side sender)
{
    et_range used = {INT64_MAX, INT64_MIN};
    for (size_t i = 0; i < trace->count; i++) {
        const et_packet *packet = &trace->items[i];
        if (packet->from == sender && packet->role != ET_ROLE_STRAY &&
            packet->role != ET_ROLE_ICMP && (packet->flags & ET_TCP_RST) == 0)
            used = (et_range){et_min(used.start, packet->seq),
                              et_max(used.end, et_packet_range(packet).end)};
    }
    if (used.start > used.end)
        used = (et_range){0, 0};
    return (et_trace_walk){trace, sender, .used = used, .sent = used.start, .acked = used.start};
}

/* As one left over from an earlier connection on the same ports. */
static bool is_stray_ack(const et_trace_walk *walk, const et_packet *packet)
{
    int64_t reach = et_max(FAR, packet->window);
    return packet->ack < walk->used.start - reach ||
           packet->ack > et_max(walk->used.end, walk->acked) + reach;
}

static et_walk_step step_of(const et_trace_walk *walk, const et_packet *packet)
{
    if (packet->role == ET_ROLE_ICMP)
        return ET_WALK_ICMP;
    if (packet->flags & ET_TCP_RST)
        return ET_WALK_RESET;
    if (packet->from == walk->sender)
        return packet->role == ET_ROLE_STRAY ? ET_WALK_STRAY : ET_WALK_DATA;
    if (!et_packet_answers(packet, walk->sender))
        return ET_WALK_OTHER;
    return is_stray_ack(walk, packet) ? ET_WALK_STRAY : ET_WALK_ACK;
}

bool et_walk_next(et_trace_walk *walk)
{
    do {
        if (walk->next == walk->trace->count)
            return false;
        walk->packet = &walk->trace->items[walk->next++];
    } while (walk->packet->role == ET_ROLE_CAPTURE_COPY);
    const et_packet *packet = walk->packet;
    walk->step = step_of(walk, packet);
    walk->news = 0;
    if (walk->step == ET_WALK_DATA)
        walk->sent = et_max(walk->sent, et_packet_range(packet).end);
    if (walk->step == ET_WALK_ACK) {
        walk->news = et_max(0, packet->ack - walk->acked);
        walk->acked = walk->has_ack ? walk->acked + walk->news : packet->ack;
        walk->has_ack = true;
    }
    return true;
}
