/*
 * A capture at two taps (`-i any`, both sides of a router or a tunnel) or on a mirror port holds
 * nearly every packet twice. The network copies only a few. A real duplicate ACK may equal the one
 * before it in every bit, unless IP IDs count the packets.
 */
#include "copies.h"

#include "order.h"

enum {
    MIRROR_DELAY_US = 1000,
    /* The longest that a packet waits between two taps. After it, the first tap is taken for dead.
     */
    QUEUE_DELAY_US = 2000000,
};

static uint32_t fingerprint(const et_segment *segment)
{
    uint64_t hash = ((uint64_t)segment->seq << 32 | segment->ack) * UINT64_C(0x9E3779B97F4A7C15);
    hash += ((uint64_t)segment->length << 48 | (uint64_t)segment->flags << 32 |
             (uint32_t)segment->window << 16 | segment->ip_id) *
            UINT64_C(0xC2B2AE3D27D4EB4F);
    if (segment->options & ET_OPTION_TIMESTAMPS)
        hash += ((uint64_t)segment->tsval << 32 | segment->tsecr) * UINT64_C(0x165667B19E3779F9);
    if (segment->sack_count)
        hash += ((uint64_t)segment->sack[0].start << 32 | segment->sack[0].end) *
                UINT64_C(0xD6E8FEB86659FD93);
    hash = (hash ^ hash >> 32) * UINT64_C(0x9E3779B97F4A7C15);
    return (uint32_t)(hash >> 32) | 1;
}

/* The slot of the last packet like this one, or -1. */
static int find_twin(const et_copies *copies, uint32_t print)
{
    for (int back = 0; back < ET_RECENT_PACKETS; back++) {
        int slot = (copies->newest - back) & (ET_RECENT_PACKETS - 1);
        if (copies->recent[slot].print == print)
            return slot;
    }
    return -1;
}

static bool has_news(const et_stream *stream, const et_packet *packet)
{
    return et_packet_range(packet).end > stream->max ||
           (packet->flags & ET_TCP_ACK && packet->ack > stream->reverse->una);
}

/* The second tap may lag by a whole queue, or see the data cut into other segments. */
static bool is_from_second_tap(et_copies *copies, const et_stream *stream, const et_packet *packet,
                               int twin, uint32_t now_us)
{
    if (now_us - copies->recent[copies->newest].time_us > QUEUE_DELAY_US &&
        copies->recent[copies->newest].time_us - now_us > QUEUE_DELAY_US)
        return false;
    /* Without a counter, a resend that takes another way looks the same, but comes much later. */
    if (twin >= 0 && !copies->has_second_tap)
        copies->has_second_tap = et_order_has_counter(stream) ||
                                 now_us - copies->recent[twin].time_us < 100 * MIRROR_DELAY_US;
    return copies->has_second_tap && (twin >= 0 || !has_news(stream, packet));
}

/* How many copies of a packet the capture has made so far, rounded. */
static uint64_t usual_copies(const et_direction *direction, uint64_t packets, uint64_t uncounted)
{
    return packets ? (direction->capture_copies - uncounted + packets / 2) / packets : 0;
}

static et_role twin_role(const et_copies *copies, const et_stream *stream, const et_packet *packet,
                         int twin, uint32_t now_us)
{
    const et_direction *direction = stream->direction;
    const et_direction *reverse = stream->reverse->direction;
    const uint32_t delay_us = now_us - copies->recent[twin].time_us;
    const et_role copy = et_copies_are_usual(direction) || delay_us == 0 ? ET_ROLE_CAPTURE_COPY
                                                                         : ET_ROLE_NETWORK_COPY;
    if (et_stream_owes_syn_ack(stream, packet))
        return ET_ROLE_ORIGINAL;
    if (et_order_has_counter(stream) && packet->ip_id)
        return copy;
    if (delay_us >= MIRROR_DELAY_US)
        return ET_ROLE_ORIGINAL;
    /* No timer is so quick, so a real resend needs an ACK to prompt it. */
    if (!et_range_is_empty(et_packet_range(packet)))
        return stream->last_ack_time <= packet->time - delay_us * ET_MICROSECOND ? copy
                                                                                 : ET_ROLE_ORIGINAL;
    /* Of equal ACKs, set aside only as many as the other packets have copies. */
    const uint8_t made = copies->copies[twin];
    const bool is_expected = made < usual_copies(direction, direction->packets - 1, made) ||
                             made < usual_copies(reverse, reverse->packets, 0) ||
                             direction->packets + reverse->packets == 1;
    return is_expected ? ET_ROLE_CAPTURE_COPY : ET_ROLE_ORIGINAL;
}

et_role et_copies_check(et_stream *stream, const et_segment *segment, const et_packet *packet)
{
    et_copies *copies = &stream->copies;
    const uint32_t print = fingerprint(segment);
    const uint32_t now_us = (uint32_t)(segment->time / ET_MICROSECOND);
    const int twin = find_twin(copies, print);
    et_role role = ET_ROLE_ORIGINAL;
    if (segment->tap != copies->tap && stream->direction->packets) {
        if (is_from_second_tap(copies, stream, packet, twin, now_us))
            return ET_ROLE_CAPTURE_COPY;
    } else if (twin >= 0) {
        role = twin_role(copies, stream, packet, twin, now_us);
    }
    if (role == ET_ROLE_CAPTURE_COPY && copies->copies[twin] < UINT8_MAX)
        copies->copies[twin]++;
    if (role != ET_ROLE_ORIGINAL)
        return role;
    copies->tap = segment->tap;
    copies->newest = (copies->newest + 1) & (ET_RECENT_PACKETS - 1);
    copies->recent[copies->newest].print = print;
    copies->recent[copies->newest].time_us = now_us;
    copies->copies[copies->newest] = 0;
    return role;
}
