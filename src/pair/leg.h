/*
 * A leg is one direction of a paired flow, from the capture near its sender to the far one. Its
 * sendings are the near capture's segments, and its arrivals are the far capture's.
 */
#ifndef EIFELTRACE_PAIR_LEG_H
#define EIFELTRACE_PAIR_LEG_H

#include "marks.h"

/* A claim, and how sure it is. Over several bytes the greatest stands: one lost byte decides. */
typedef enum {
    ET_CLAIM_NONE,
    ET_CLAIM_DELIVERED,
    ET_CLAIM_LIKELY_DELIVERED,
    ET_CLAIM_UNKNOWN,
    ET_CLAIM_DISCARDED, /* only ever likely: beyond the far capture, a copy may just be late */
    ET_CLAIM_LIKELY_LOST,
    ET_CLAIM_LOST,
} et_claim;

/* One delivered copy is enough, so over copies the least claim stands. */
static inline et_claim et_claim_least(et_claim a, et_claim b)
{
    return a < b ? a : b;
}

/* Where a sending stands among those that its capture shows before it. */
typedef enum {
    ET_ORDER_IN_TURN,   /* it was sent after them */
    ET_ORDER_UNCLEAR,   /* it lies below their highest byte, and no mark says that it is newer */
    ET_ORDER_DISPLACED, /* its marks are older: something delayed it before the capture point */
} et_order;

/* What is known of a frame's bytes so far. */
typedef struct {
    uint8_t kinds;    /* bit 1 << et_sending, for each that holds of some byte */
    uint8_t earlier;  /* et_claim on the earlier copies */
    uint8_t previous; /* et_previous, of the bytes that decide that claim */
} et_segment_history;

typedef struct et_arrival et_arrival;

typedef struct {
    const et_packet *packet;
    const et_arrival *arrival; /* the first that holds any of it, or NULL */
    et_seq sent_before;        /* the end of all that is known to have left before it */
    et_seq arrived_before;     /* the end of all that had arrived before it could */
    double earliest;           /* on the far clock: it cannot have arrived before */
    uint32_t reorder_length;
    uint16_t duplicates;
    uint8_t order;   /* et_order */
    uint8_t absence; /* et_claim: what it means if the far capture lacks it */
    et_segment_history history;
    bool is_copy : 1;     /* made by the network before the near capture */
    bool lacks_bytes : 1; /* the far capture does not hold all of it */
    bool is_missed : 1;   /* the ACKs show that some of those bytes arrived, and only it had them */
    bool may_be_missed : 1;     /* it or another copy */
    bool may_repeat_unseen : 1; /* its original may have left without the near capture seeing it */
    bool is_in_gap : 1;  /* it would count as lost, but the far capture missed one of its run */
    bool is_crowded : 1; /* too many copies of its bytes to tell apart */
} et_leg_sending;

struct et_arrival {
    const et_packet *packet;
    const et_leg_sending *sent;   /* of its first bytes that have one; NULL if none has */
    const et_leg_sending *oldest; /* of those that these bytes can be */
    const et_leg_sending *newest;
    et_segment_history history;
    bool is_ambiguous; /* it may be another sending */
    bool is_crowded;
};

/* One of the receiver's ACKs in the far capture. */
typedef struct {
    const et_packet *packet;
    const et_arrival *newest; /* the last arrival that it or an earlier ACK reports, or NULL */
    et_seq kept_end; /* the highest byte surely kept that arrived from here to the next new ACK */
} et_leg_ack;

/* What the far capture shows of the receiving TCP. */
typedef struct {
    ET_ARRAY(et_leg_ack) acks;
    double rtt; /* downstream: the quickest that it acknowledged an arrival; infinite if never */
    bool sends_dsacks;
    bool has_reneged;
    bool discards;            /* it was seen to lack data that had arrived */
    bool has_right_checksums; /* most arrivals do, so a wrong one is not the work of offload */
} et_leg_receiver;

/* An anchor, seen along a leg. */
typedef struct {
    const et_packet *sent;
    const et_packet *arrived;
} et_trip;

typedef ET_ARRAY(et_trip) et_trip_list;

typedef struct {
    et_side side;
    et_pair_capture near_capture;
    const et_excerpt *near;
    const et_excerpt *far;
    et_range whole; /* beyond these bytes, a segment that seems absent may lie outside an excerpt */
    bool near_has_drops; /* each lacks packets that passed it while it ran */
    bool far_has_drops;
    bool near_has_holes; /* it saw bytes for the first time after higher ones */
    et_marks marks;
    bool duplicates_packets; /* the path was seen to */
    bool is_doubtful;        /* the pairing itself is unsure, so nothing is proven */
    et_trip_list trips;      /* those that none overtook: in the order of both captures */
    const et_trip_list *return_trips;
    double slack;      /* for the error of times; begins as the longest jump of a clock */
    double disorder;   /* by how much a capture files ACKs before the data that drew them */
    double round_trip; /* the quickest between the captures; 0 if not known */
    ET_ARRAY(et_leg_sending) sendings;
    ET_ARRAY(et_arrival) arrivals;
    et_leg_receiver receiver;
    bool counts_ip_ids;           /* the sender numbers this flow's packets in turn */
    int64_t matches_over_orphans; /* among arrivals of bytes that the near capture holds */
    et_seq watched_from; /* the far capture was running when the bytes from here on first left */
} et_leg;

/* The pair of a sending's packet and an arrival's, in the order that marks.h takes them. */
static inline et_anchor et_leg_pair(const et_leg *leg, const et_leg_sending *sent,
                                    const et_arrival *arrival)
{
    return leg->near_capture == ET_PAIR_FIRST ? (et_anchor){{sent->packet, arrival->packet}}
                                              : (et_anchor){{arrival->packet, sent->packet}};
}

static inline bool et_leg_is_ack(const et_leg *leg, const et_packet *packet)
{
    return packet->from != leg->side && et_packet_is_pairable(packet) && packet->flags & ET_TCP_ACK;
}

/* Any capture may record an ACK just before the data that drew it. */
static inline double et_leg_disorder(const et_leg *leg)
{
    return leg->disorder + 100e-6;
}

/* All that return bool fail only for lack of memory. */

/* transit.c: times across the path. Both legs need their trips before any other use. */

bool et_leg_find_trips(et_leg *leg, const et_anchor_list *anchors);

void et_leg_measure_trips(et_leg *leg);

/* Bounds on what the far clock showed when the near capture saw this packet of its flow. */
double et_leg_earliest(const et_leg *leg, const et_packet *near_packet);
double et_leg_latest(const et_leg *leg, const et_packet *near_packet);

/* A sending's delay if it is a given arrival, in doublings; 0 where it is nothing unusual. */
typedef struct {
    double slowness; /* above that of the trips beside it */
    double haste;    /* below that of the empty path */
} et_pace;

et_pace et_leg_pace(const et_leg *leg, const et_leg_sending *sent, const et_arrival *arrival);

/* fit.c: how well a sending fits an arrival, where marks leave a choice. */

typedef struct {
    double cost;
    bool is_far_fetched; /* it takes a jump of the queue, and a copy on a path that made none */
} et_fit;

/* `also` is a later arrival that is taken for the same sending, or NULL. */
et_fit et_leg_fit(const et_leg *leg, const et_leg_sending *sent, const et_arrival *arrival,
                  const et_arrival *also);

/* order.c: the order of sending. */

bool et_leg_list_segments(et_leg *leg);

/* By their marks alone: positive if `a` was sent after `b`, negative if before, else 0. */
int et_leg_compare_marks(const et_leg *leg, const et_packet *a, const et_packet *b);

/* The same for a sending and an arrival that may be another's. */
int et_leg_compare_across(const et_leg *leg, const et_leg_sending *sent, const et_arrival *arrival);

/* fates.c */

/* Writes the fates of the leg's segments, by capture and by place in its excerpt. */
bool et_leg_find_fates(et_leg *leg, et_fate *const fates[2]);

#endif
