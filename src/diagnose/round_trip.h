/*
 * One direction's round trip, as the sender feels it. The capture point cuts it in two. The
 * downstream RTT, through the receiver, is sampled by the ACKs. The upstream RTT, through the
 * sender, shows in the other direction's samples, in timestamp echoes, and in how long a fast
 * retransmit takes to follow its duplicate ACKs.
 */
#ifndef EIFELTRACE_DIAGNOSE_ROUND_TRIP_H
#define EIFELTRACE_DIAGNOSE_ROUND_TRIP_H

#include "eifeltrace/diagnose/diagnosis.h"

/* A longer one is a jump of the clock. The bound keeps multiples of round trips in range. */
#define ET_LONGEST_RTT (3600 * ET_SECOND)

/* Each time is 0 until it is known. */
typedef struct {
    et_time smoothed; /* downstream, as are the next three */
    et_time last;
    et_time recent; /* the lesser of the last two samples, as one may hold a delayed ACK */
    et_time peak;   /* of `recent` */
    et_time least_upstream;
    et_time repair;    /* upstream, at the last fast retransmit */
    et_time echo;      /* upstream, by the last timestamp echo */
    et_time peak_echo; /* of the lesser of two in a row, as the application may have paused */
    et_time tsval_time;
    uint32_t tsval; /* of the receiver, awaiting its echo */
    uint32_t newest_tsval;
    uint32_t first_tsval;
    et_time first_tsval_time;
    et_time newest_tsval_time;
    bool has_tsval;
    bool awaits_echo;
} et_round_trip;

static inline void et_round_trip_sample(et_round_trip *trip, et_time rtt)
{
    rtt = et_min(rtt, ET_LONGEST_RTT);
    trip->smoothed = trip->smoothed ? trip->smoothed + (rtt - trip->smoothed) / 8 : rtt;
    trip->recent = trip->last ? et_min(trip->last, rtt) : rtt;
    trip->peak = et_max(trip->peak, trip->recent);
    trip->last = rtt;
}

static inline void et_round_trip_bound_upstream(et_round_trip *trip, et_time rtt)
{
    if (rtt > 0 && rtt <= ET_LONGEST_RTT && (!trip->least_upstream || rtt < trip->least_upstream))
        trip->least_upstream = rtt;
}

/* Only the first packet of a tick can be timed, and a mid-flow capture may have missed it. */
static inline void et_round_trip_stamp(et_round_trip *trip, const et_packet *ack)
{
    if (ack->tsval == trip->newest_tsval && trip->has_tsval)
        return;
    if (!trip->has_tsval) {
        trip->has_tsval = true;
        trip->first_tsval = ack->tsval;
        trip->first_tsval_time = ack->time;
    } else if (!trip->awaits_echo && et_serial_before(trip->newest_tsval, ack->tsval)) {
        trip->awaits_echo = true;
        trip->tsval = ack->tsval;
        trip->tsval_time = ack->time;
    }
    trip->newest_tsval = ack->tsval;
    trip->newest_tsval_time = ack->time;
}

/* Only a sender that was waiting to send answers an ACK at once. */
static inline void et_round_trip_echo(et_round_trip *trip, const et_packet *data, bool was_waiting)
{
    if (!trip->awaits_echo || et_serial_before(data->tsecr, trip->tsval))
        return;
    trip->awaits_echo = false;
    if (!was_waiting)
        return;
    const et_time rtt = et_min(data->time - trip->tsval_time, ET_LONGEST_RTT);
    et_round_trip_bound_upstream(trip, rtt);
    trip->peak_echo = et_max(trip->peak_echo, et_min(trip->echo, rtt));
    trip->echo = rtt;
}

/* Sets `repair` from a fast retransmit in the stretch's trace, if its duplicate ACKs are there too.
 */
bool et_round_trip_time_repair(et_round_trip *trip, const et_flow *stretch,
                               const et_packet *resend);

/*
 * Bounds the upstream RTT that a resend's original met, or the segment before it. That left after
 * the ACK that it echoes had reached the sender, and before the next one had. Empty without
 * timestamps.
 */
et_range et_round_trip_of_original(const et_flow *stretch, const et_packet *resend);

static inline et_time et_round_trip_now(const et_round_trip *trip)
{
    return et_max(trip->smoothed, trip->recent) + et_max(trip->least_upstream, trip->repair);
}

#endif
