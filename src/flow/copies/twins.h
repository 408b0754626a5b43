/* What the files that look for capture copies share. A twin is an earlier packet that is equal. */
#ifndef EIFELTRACE_FLOW_COPIES_TWINS_H
#define EIFELTRACE_FLOW_COPIES_TWINS_H

#include "eifeltrace/flow/copies.h"

/* A mirror port, or the components of one host, repeat a burst within this time. */
#define ET_MIRROR_DELAY (10 * ET_MILLISECOND)

/* Half the shortest retransmission timeout in common use. */
#define ET_NO_TIMEOUT (100 * ET_MILLISECOND)

#define ET_NO_PACKET UINT32_MAX

/* The arrays are by packet. */
typedef struct {
    et_packet *packets;
    uint32_t count;
    et_copy_notes *notes;
    et_frontier start; /* before the first packet */
    uint32_t *twins;   /* the last one, or ET_NO_PACKET */
    uint32_t *repeats; /* room for counting those of a new packet; ET_NO_PACKET if it is not new */
    uint32_t *spare[2];
} et_sightings;

/* Whether the packet brings new data or a new ACK number, as no copy and no resend does. */
static inline bool et_frontier_advance(et_frontier *seen, const et_packet *packet)
{
    const et_seq end = et_packet_range(packet).end;
    const size_t side = packet->from;
    if (packet->icmp ||
        !((end > seen->top[side] && end > packet->seq) || packet->ack > seen->ack[side]))
        return false;
    seen->top[side] = et_max(seen->top[side], end);
    seen->ack[side] = et_max(seen->ack[side], packet->ack);
    return true;
}

static inline bool et_is_kept(const et_packet *packet)
{
    return packet->role != ET_ROLE_CAPTURE_COPY && !packet->icmp;
}

static inline bool et_is_new(const et_sightings *self, uint32_t at)
{
    return self->repeats[at] != ET_NO_PACKET;
}

/* Without a stamp, a resend or a duplicate ACK equals an earlier packet in every bit. */
static inline bool et_is_stamped(const et_packet *packet)
{
    return packet->ip_id || packet->has_timestamps;
}

static inline bool et_is_same_tap(const et_packet *a, const et_packet *b)
{
    return a->tap == b->tap && a->ttl == b->ttl;
}

static inline void et_set_aside(const et_sightings *self, uint32_t at, et_copy_place place)
{
    self->packets[at].role = ET_ROLE_CAPTURE_COPY;
    self->notes->places[self->packets[at].from] |= (uint8_t)(1U << place);
}

/* twins.c */
bool et_may_repeat(const et_sightings *self);
bool et_link_twins(et_sightings *self); /* allocates the arrays: free `twins` */
bool et_twins_lag(const et_sightings *self);

/* taps.c */
void et_mark_second_taps(const et_sightings *self, et_side side);

/* mirror.c */
void et_mark_mirrored(const et_sightings *self);

#endif
