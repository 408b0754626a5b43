/*
 * Anchors are packets that each capture holds exactly once, so that matching them takes no
 * judgement. All that is known of the clocks and of the path is learnt from them.
 */
#ifndef EIFELTRACE_PAIR_ANCHOR_H
#define EIFELTRACE_PAIR_ANCHOR_H

#include "excerpt.h"

#include "eifeltrace/pair/pairing.h"

typedef struct {
    const et_packet *in[2]; /* by et_pair_capture */
} et_anchor;

typedef ET_ARRAY(et_anchor) et_anchor_list;

typedef struct {
    et_anchor_list list; /* of both sides, in the first capture's order */
    /* By side and capture: it holds a packet twice that the capture opposite holds once. */
    bool has_surplus[2][2];
    /* Likewise: it lacks a bare ACK from within its span that the capture opposite holds. */
    bool lacks_acks[2][2];
} et_anchors;

typedef enum {
    ET_ANCHORS_BY_NUMBERS,
    ET_ANCHORS_BY_TSVAL, /* too, which finds anchors among resent bytes if the path keeps it */
} et_anchor_key;

/*
 * Takes segments only from each side's `wholes`, where no other copy lies outside the excerpts.
 * Free `list` even if it fails, for lack of memory.
 */
bool et_anchors_find(et_anchors *anchors, const et_excerpt excerpts[2], const et_range wholes[2],
                     et_anchor_key key);

/* Times are seconds in doubles throughout pairing, so no sum of them can overflow. */
static inline double et_packet_seconds(const et_packet *packet)
{
    return et_time_seconds(packet->time);
}

/* The clocks' offset, plus the delay if the packet passed the first capture first, else less it. */
static inline double et_anchor_gap(const et_anchor *anchor)
{
    return et_packet_seconds(anchor->in[ET_PAIR_OTHER]) -
           et_packet_seconds(anchor->in[ET_PAIR_FIRST]);
}

static inline et_side et_anchor_side(const et_anchor *anchor)
{
    return (et_side)anchor->in[ET_PAIR_FIRST]->from;
}

static inline et_pair_capture et_capture_opposite(et_pair_capture capture)
{
    return capture == ET_PAIR_FIRST ? ET_PAIR_OTHER : ET_PAIR_FIRST;
}

/* Whether it crossed the path, and is no reset or stray, whose numbers mean little. */
static inline bool et_packet_is_pairable(const et_packet *packet)
{
    return packet->role != ET_ROLE_CAPTURE_COPY && packet->role != ET_ROLE_STRAY &&
           packet->role != ET_ROLE_ICMP && !(packet->flags & ET_TCP_RST);
}

static inline bool et_packet_is_segment(const et_packet *packet)
{
    return !et_range_is_empty(et_packet_range(packet));
}

static inline bool et_packets_are_cut_alike(const et_packet *a, const et_packet *b)
{
    return a->seq == b->seq && a->length == b->length;
}

#endif
