/*
 * Even a capture on the sending host can lie behind a queue that drops, delays and copies packets.
 * So its order counts as the order of sending only where TSval and IP ID do not say otherwise.
 */
#include "leg.h"
#include "sort.h"

#include <math.h>

enum {
    COUNTED_PERCENT = 70,
    LONGEST_ID_STEP = 64,  /* the pieces of one offloaded frame */
    LONGEST_ID_SPAN = 4096 /* between two packets that are compared */
};

/* Beyond it, a counter that other flows share may have wrapped. */
#define LONGEST_ID_SECONDS 2.0

static bool is_of_leg(const et_leg *leg, const et_packet *packet)
{
    return packet->from == leg->side && et_packet_is_pairable(packet);
}

static bool counts_ip_ids(const et_leg *leg)
{
    const et_packet *previous = NULL;
    size_t steps = 0, counted = 0;
    for (size_t i = 0; i < leg->near->trace.count; i++) {
        const et_packet *packet = &leg->near->trace.items[i];
        if (!is_of_leg(leg, packet) || packet->flags & ET_TCP_SYN)
            continue;
        if (previous) {
            uint16_t step = (uint16_t)(packet->ip_id - previous->ip_id);
            steps++;
            counted += step > 0 && step <= LONGEST_ID_STEP;
        }
        previous = packet;
    }
    return counted > 0 && counted * 100 >= steps * COUNTED_PERCENT;
}

/* Linux gives a SYN-ACK the ID 0. */
static bool can_compare_ids(const et_leg *leg, const et_packet *a, const et_packet *b)
{
    return leg->counts_ip_ids && !((a->flags | b->flags) & ET_TCP_SYN) &&
           fabs(et_packet_seconds(a) - et_packet_seconds(b)) < LONGEST_ID_SECONDS;
}

int et_leg_compare_marks(const et_leg *leg, const et_packet *a, const et_packet *b)
{
    if (a->has_timestamps && b->has_timestamps && a->tsval != b->tsval)
        return et_serial_before(a->tsval, b->tsval) ? -1 : 1;
    int ids = (int16_t)(a->ip_id - b->ip_id);
    return can_compare_ids(leg, a, b) && abs(ids) < LONGEST_ID_SPAN ? ET_ORDER(ids, 0) : 0;
}

static bool list_arrivals(et_leg *leg)
{
    for (size_t i = 0; i < leg->far->trace.count; i++) {
        const et_packet *packet = &leg->far->trace.items[i];
        if (!is_of_leg(leg, packet) || !et_packet_is_segment(packet))
            continue;
        et_arrival *arrival = ET_ARRAY_PUSH(&leg->arrivals);
        if (!arrival)
            return false;
        *arrival = (et_arrival){.packet = packet};
    }
    return true;
}

static bool list_sendings(et_leg *leg)
{
    const et_packet *newest = NULL;
    et_seq highest = INT64_MIN;
    for (size_t i = 0; i < leg->near->trace.count; i++) {
        const et_packet *packet = &leg->near->trace.items[i];
        if (!is_of_leg(leg, packet) || !et_packet_is_segment(packet))
            continue;
        et_sent *sent = ET_ARRAY_PUSH(&leg->sendings);
        if (!sent)
            return false;
        *sent = (et_sent){
            .packet = packet, .sent_before = highest, .earliest = et_leg_earliest(leg, packet)};
        int age = newest ? et_leg_compare_marks(leg, packet, newest) : 1;
        if (packet->seq < highest && age <= 0)
            sent->order = age < 0 ? ET_ORDER_DISPLACED : ET_ORDER_UNCLEAR;
        if (age >= 0)
            newest = packet;
        highest = et_max(highest, et_packet_range(packet).end);
    }
    return true;
}

static void mark_outrun(et_leg *leg)
{
    et_seq highest = INT64_MIN;
    size_t next = 0;
    for (size_t i = 0; i < leg->sendings.count; i++) {
        et_sent *sent = &leg->sendings.items[i];
        for (; next < leg->arrivals.count; next++) {
            const et_packet *arrived = leg->arrivals.items[next].packet;
            if (et_packet_seconds(arrived) >= sent->earliest)
                break;
            highest = et_max(highest, et_packet_range(arrived).end);
        }
        sent->is_outrun = sent->packet->seq < highest;
    }
}

bool et_leg_list_segments(et_leg *leg)
{
    leg->counts_ip_ids = counts_ip_ids(leg);
    if (!list_arrivals(leg) || !list_sendings(leg))
        return false;
    mark_outrun(leg);
    return true;
}
