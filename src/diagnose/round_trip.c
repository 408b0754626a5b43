#include "round_trip.h"

enum {
    /* Bounds the search for the duplicate ACKs. */
    LOOKBACK = 4096
};

static int64_t sacked_above(const et_packet *ack, et_seq seq)
{
    int64_t bytes = 0;
    for (size_t block = ack->has_dsack; block < ack->sack_count; block++)
        bytes += et_range_length(
            et_range_intersect(et_packet_sack(ack, block), (et_range){seq, INT64_MAX}));
    return bytes;
}

bool et_round_trip_time_repair(et_round_trip *trip, const et_flow *stretch, const et_packet *resend)
{
    const et_direction *direction = &stretch->directions[resend->from];
    const et_packet *first = resend;
    const et_packet *earliest = resend - et_min(resend - stretch->trace.items, LOOKBACK);
    for (const et_packet *ack = resend; ack-- > earliest;) {
        if (ack->from == resend->from || ack->role != ET_ROLE_CONTROL)
            continue;
        if (!sacked_above(ack, resend->seq) && (ack->ack != resend->seq || !ack->is_duplicate_ack))
            break;
        first = ack;
    }
    if (first == resend)
        return false;

    /* The sender acts once three later segments have arrived (RFC 5681, RFC 6675). */
    int dupacks = 0;
    const et_packet *trigger = first;
    for (; trigger < resend; trigger++)
        if (trigger->from != resend->from && trigger->role == ET_ROLE_CONTROL &&
            (++dupacks == ET_DUPACK_THRESHOLD ||
             sacked_above(trigger, resend->seq) > 2 * (int64_t)direction->segment_size))
            break;
    /* RACK acts by itself, a quarter of the least RTT after the first (RFC 8985, 6.2). */
    const et_time least = et_min(direction->rtt.min, ET_LONGEST_RTT) + trip->least_upstream;
    et_time repair = resend->time - trigger->time;
    if (repair < trip->least_upstream || trigger == resend)
        repair = resend->time - first->time - least / 4;
    trip->repair = et_min(et_max(repair, trip->least_upstream), ET_LONGEST_RTT);
    return true;
}

et_range et_round_trip_of_original(const et_flow *stretch, const et_packet *resend)
{
    const et_packet *earliest =
        resend - et_min(resend - stretch->trace.items, 2 * (int64_t)LOOKBACK);
    const et_packet *original = NULL;
    const et_packet *echoed = NULL;
    const et_packet *next = NULL;
    for (const et_packet *packet = resend; packet-- > earliest && packet->has_timestamps;) {
        if (packet->from == resend->from) {
            if (!original && packet->role == ET_ROLE_ORIGINAL && packet->seq <= resend->seq)
                original = packet;
        } else if (original && packet->tsval == original->tsecr) {
            echoed = packet;
        } else if (original && et_serial_before(packet->tsval, original->tsecr)) {
            break;
        } else if (original) {
            next = packet;
        }
    }
    if (!echoed)
        return (et_range){0};
    return (et_range){next ? et_min(original->time - next->time, ET_LONGEST_RTT) : 0,
                      et_min(original->time - echoed->time, ET_LONGEST_RTT)};
}
