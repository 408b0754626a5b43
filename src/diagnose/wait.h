/* What passed while a sender waited for its receiver to take more: the evidence on a stall. */
#ifndef EIFELTRACE_DIAGNOSE_WAIT_H
#define EIFELTRACE_DIAGNOSE_WAIT_H

#include "eifeltrace/diagnose/diagnosis.h"

enum {
    /* Fast recovery takes two round trips from the last ACK, and three if a resend is lost. */
    ET_STALL_RTTS = 4
};

/* The longest that a receiver may hold back an ACK (RFC 9293, 3.8.6.3). */
#define ET_MAX_ACK_DELAY (500 * ET_MILLISECOND)

/* What common stacks add to the round trip, at least, for their RTO. */
#define ET_RTO_MARGIN (200 * ET_MILLISECOND)

/* No stack waits longer for its first timeout on a short path (RFC 1122, 4.2.3.1). */
#define ET_SLOWEST_TIMER (3500 * ET_MILLISECOND)

typedef struct {
    et_time time;
    uint64_t frame;
} et_instant;

/* The retransmissions in a wait. Zero if there were none. Sizes are payloads on the wire. */
typedef struct {
    uint32_t count;
    uint32_t timeouts;
    uint32_t tries;        /* timeouts and probes */
    uint32_t silent_tries; /* the most in a row that drew nothing from the receiver, and the next */
    uint32_t tries_in_row;
    uint32_t genuine;
    uint32_t spurious;
    uint32_t discarded;
    uint32_t lost_before;
    uint32_t largest;   /* of the tries */
    uint32_t last_size; /* of the last try */
    bool is_last_cut;   /* it has no PSH: the sender chose its size, not the application */

    bool has_syn;         /* of either side */
    bool has_unreachable; /* ICMP said so */
    bool has_too_big;     /* likewise */
    uint8_t last_kind;    /* et_trouble of the last spurious one, by its cause */
    et_instant first;
    et_instant last;
} et_ack_wait_resends;

typedef struct {
    et_instant start;
    et_instant end;
    et_time rtt;
    et_time silence; /* the longest time without a bare ACK from the receiver */
    et_ack_wait_resends resends;
    uint32_t lost_later; /* genuine retransmissions, just after it, of data sent before its end */
    int64_t flight;      /* bytes outstanding at its end */

    uint32_t mss;         /* 0 if the handshake was not seen */
    uint32_t passed_size; /* the largest payload acknowledged before it */
    bool has_handshake;
    bool has_sack;
    bool is_at_sender;
    bool may_be_backed_off; /* the timer, since a stall came shortly before */
    bool is_unheard;        /* the capture had seen all the data acknowledged */
    bool has_acks;          /* the capture holds any of this receiver */
    bool has_duplicate_acks;
    bool is_window_closed;
    bool is_unended;
} et_ack_wait;

static inline et_time et_ack_wait_duration(const et_ack_wait *wait)
{
    return wait->end.time - wait->start.time;
}

/* How many packets a frame was on the wire, whatever TSO or GRO made of them. */
static inline uint32_t et_wire_segments(const et_direction *direction, uint32_t length)
{
    const uint32_t size = direction->segment_size;
    return length > size && size ? (length - 1) / size + 1 : 1;
}

static inline uint32_t et_wire_size(const et_direction *direction, uint32_t length)
{
    return direction->segment_size && length > direction->segment_size ? direction->segment_size
                                                                       : length;
}

static inline void et_ack_wait_add_resend(et_ack_wait_resends *resends, const et_packet *packet,
                                          const et_direction *direction, bool is_try,
                                          et_time heard_time)
{
    if (heard_time > resends->last.time)
        resends->tries_in_row = 0;
    resends->last = (et_instant){packet->time, packet->frame};
    if (!resends->count++)
        resends->first = resends->last;
    if (!is_try)
        return;
    resends->tries++;
    resends->tries_in_row++;
    resends->silent_tries = (uint32_t)et_max(resends->silent_tries, resends->tries_in_row);
    resends->last_size = et_wire_size(direction, packet->length);
    resends->largest = (uint32_t)et_max(resends->largest, resends->last_size);
    resends->is_last_cut = !(packet->flags & (ET_TCP_PSH | ET_TCP_FIN));
}

#endif
