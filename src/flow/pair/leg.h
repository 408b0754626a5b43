/*
 * A leg is one direction of a paired flow, from the capture near its sender to the far one. Its
 * sendings are the near capture's segments, and its arrivals are the far capture's.
 */
#ifndef EIFELTRACE_FLOW_PAIR_LEG_H
#define EIFELTRACE_FLOW_PAIR_LEG_H

#include "marks.h"

/* A claim, and how sure it is. Over several bytes the greatest stands: one lost byte decides. */
typedef enum {
    ET_CLAIM_NONE,
    ET_CLAIM_DELIVERED,
    ET_CLAIM_LIKELY_DELIVERED,
    ET_CLAIM_UNKNOWN,
    ET_CLAIM_LIKELY_LOST,
    ET_CLAIM_LOST,
} et_claim;

/* Where a sending stands among those that its capture shows before it. */
typedef enum {
    ET_ORDER_IN_TURN,   /* it was sent after them */
    ET_ORDER_UNCLEAR,   /* it lies below their highest byte, and no mark says that it is newer */
    ET_ORDER_DISPLACED, /* its marks are older: something delayed it before the capture point */
} et_order;

/* What is known of a frame's bytes so far. */
typedef struct {
    uint8_t kinds;   /* bit 1 << et_sending, for each that holds of some byte */
    uint8_t earlier; /* et_claim on the earlier copies */
} et_history;

typedef struct et_arrival et_arrival;

typedef struct {
    const et_packet *packet;
    const et_arrival *arrival; /* the first that holds any of it, or NULL */
    et_seq sent_before;        /* the end of all that the capture shows before it */
    double earliest;           /* on the far clock: it cannot have arrived before */
    uint32_t reorder_length;
    uint16_t duplicates;
    uint8_t order;   /* et_order */
    uint8_t absence; /* et_claim: what it means if the far capture lacks it */
    et_history history;
    bool is_copy : 1;     /* made by the network before the near capture */
    bool is_outrun : 1;   /* higher bytes had arrived, so the near capture may lack its original */
    bool lacks_bytes : 1; /* the far capture does not hold all of it */
    bool is_missed : 1;   /* the ACKs show that some of those bytes arrived, and only it had them */
    bool may_be_missed : 1; /* it or another copy */
    bool is_crowded : 1;    /* too many copies of its bytes to tell apart */
} et_sent;

struct et_arrival {
    const et_packet *packet;
    const et_sent *sent; /* of its first bytes that have one; NULL if none has */
    et_history history;
    bool is_crowded;
};

/* An anchor, seen along a leg. */
typedef struct {
    const et_packet *sent;
    const et_packet *arrived;
} et_trip;

typedef ET_ARRAY(et_trip) et_trip_list;

typedef struct {
    et_side side;
    et_pair_capture near_capture;
    const et_flow *near;
    const et_flow *far;
    double near_end; /* when each capture stopped following the flow, on its own clock */
    double far_end;
    bool far_has_drops; /* its file says so */
    et_marks marks;
    bool duplicates_packets; /* the path was seen to */
    bool is_doubtful;        /* the pairing itself is unsure, so nothing is proven */
    et_trip_list trips;      /* those that none overtook: in the order of both captures */
    const et_trip_list *return_trips;
    double slack; /* for the error of single times */
    ET_ARRAY(et_sent) sendings;
    ET_ARRAY(et_arrival) arrivals;
    bool counts_ip_ids;  /* the sender numbers this flow's packets in turn */
    bool has_orphans;    /* arrivals of which the near capture lacks the sending */
    et_seq watched_from; /* the far capture was running when the bytes from here on first left */
} et_leg;

/* The pair of a sending's packet and an arrival's, in the order that marks.h takes them. */
static inline et_anchor et_leg_pair(const et_leg *leg, const et_sent *sent,
                                    const et_arrival *arrival)
{
    return leg->near_capture == ET_PAIR_FIRST ? (et_anchor){{sent->packet, arrival->packet}}
                                              : (et_anchor){{arrival->packet, sent->packet}};
}

/* All that return bool fail only for lack of memory. */

/* transit.c: times across the path. Both legs need their trips before any other use. */

bool et_leg_find_trips(et_leg *leg, const et_anchor_list *anchors);

void et_leg_measure_slack(et_leg *leg);

/* Bounds on what the far clock showed when the near capture saw this packet of its flow. */
double et_leg_earliest(const et_leg *leg, const et_packet *near_packet);
double et_leg_latest(const et_leg *leg, const et_packet *near_packet);

/* How a sending would fit in with the trips around an arrival, if it were that arrival. */
typedef enum {
    ET_FIT_IN_ORDER,
    ET_FIT_LATE,  /* a packet sent after it came first */
    ET_FIT_EARLY, /* it would have overtaken others, or have been far quicker */
} et_fit;

et_fit et_leg_fit(const et_leg *leg, const et_sent *sent, const et_arrival *arrival);

/* order.c: the order of sending. */

bool et_leg_list_segments(et_leg *leg);

/* By their marks alone: positive if `a` was sent after `b`, negative if before, else 0. */
int et_leg_compare_marks(const et_leg *leg, const et_packet *a, const et_packet *b);

/* fates.c */

/* Writes the fates of the first capture's frames, by frame number, and counts the sendings'. */
bool et_leg_find_fates(et_leg *leg, et_fate *fates, et_fate_counts *counts);

#endif
