/* What one direction shows of the pattern of its losses: the RTT and the load at each, over time.
 */
#ifndef EIFELTRACE_DIAGNOSE_LOSSES_H
#define EIFELTRACE_DIAGNOSE_LOSSES_H

#include "curve.h"
#include "round_trip.h"

enum {
    ET_LOSS_RTTS = 64,
    ET_LOSS_COPIES = 61,
};

/* Zero is a start. */
typedef struct {
    et_curve curve;
    int64_t segments;
    int64_t runs; /* of adjacent ones */
    et_seq run_end;
    int64_t events;
    int64_t regular_events;
    et_seq event_seq;           /* of the last event */
    int64_t event_gap;          /* bytes between the last two */
    et_time rtts[ET_LOSS_RTTS]; /* at the latest events, as a ring */
    size_t rtt_count;
    struct {
        et_seq seq;
        et_time time;
    } copies[ET_LOSS_COPIES]; /* recent retransmissions, by their sequence number */
} et_losses;

/* Any packet with data. It counts as passed until a retransmission says otherwise. */
void et_losses_add_send(et_losses *losses, const et_packet *packet, et_time rtt);

/* A genuine retransmission, after et_losses_add_send(). `original` may be NULL. */
void et_losses_add_resend(et_losses *losses, const et_retransmission *resend, et_lost lost,
                          const et_packet *original, et_time rtt);

/* The loss that opens a recovery, with the whole RTT at that time, or 0. */
void et_losses_add_event(et_losses *losses, et_seq seq, et_time rtt);

/* Adds the evidence to a share. Fails for lack of memory. */
bool et_losses_store(const et_losses *losses, const et_round_trip *trip,
                     const et_direction *direction, et_trouble_share *share);

#endif
