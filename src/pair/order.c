/*
 * Even a capture on the sending host can lie behind a queue that drops, delays and copies packets.
 * So its order counts as the order of sending only where TSval and IP ID do not say otherwise.
 */
#include "eifeltrace/base/sort.h"
#include "leg.h"

#include <math.h>
#include <stdlib.h>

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
static int compare_ids(const et_leg *leg, const et_packet *a, const et_packet *b, double apart)
{
    int ids = (int16_t)(a->ip_id - b->ip_id);
    bool can_tell = leg->counts_ip_ids && !((a->flags | b->flags) & ET_TCP_SYN) &&
                    fabs(apart) < LONGEST_ID_SECONDS && abs(ids) < LONGEST_ID_SPAN;
    return can_tell ? ET_COMPARE(ids, 0) : 0;
}

int et_leg_compare_marks(const et_leg *leg, const et_packet *a, const et_packet *b)
{
    if (a->has_timestamps && b->has_timestamps && a->tsval != b->tsval)
        return et_serial_before(a->tsval, b->tsval) ? -1 : 1;
    if (a->flags & b->flags & ET_TCP_ACK && a->ack != b->ack)
        return ET_COMPARE(a->ack, b->ack);
    return compare_ids(leg, a, b, et_packet_seconds(a) - et_packet_seconds(b));
}

int et_leg_compare_across(const et_leg *leg, const et_leg_sending *sent, const et_arrival *arrival)
{
    et_anchor pair = et_leg_pair(leg, sent, arrival);
    int32_t ticks = et_marks_ticks_apart(&leg->marks, &pair);
    if (ticks != 0)
        return (ticks < 0) == (leg->near_capture == ET_PAIR_FIRST) ? 1 : -1;
    if (!leg->marks.is_kept[ET_MARK_IP_ID])
        return 0;
    return compare_ids(leg, sent->packet, arrival->packet,
                       et_packet_seconds(arrival->packet) - sent->earliest);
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

/* A capture that starts mid-flow lacks what was then on its way, which the other may hold. */
static et_seq highest_before_start(const et_leg *leg, const et_leg_sending *first)
{
    et_seq highest = INT64_MIN;
    for (size_t i = 0; !(first->packet->flags & ET_TCP_SYN) && i < leg->arrivals.count; i++) {
        const et_arrival *arrival = &leg->arrivals.items[i];
        if (et_leg_compare_across(leg, first, arrival) > 0)
            highest = et_max(highest, et_packet_range(arrival->packet).end);
    }
    return highest;
}

static bool list_sendings(et_leg *leg)
{
    const et_packet *newest = NULL;
    et_seq highest = INT64_MIN;
    for (size_t i = 0; i < leg->near->trace.count; i++) {
        const et_packet *packet = &leg->near->trace.items[i];
        if (!is_of_leg(leg, packet) || !et_packet_is_segment(packet))
            continue;
        et_leg_sending *sent = ET_ARRAY_PUSH(&leg->sendings);
        if (!sent)
            return false;
        *sent = (et_leg_sending){.packet = packet,
                                 .sent_before = highest,
                                 .arrived_before = INT64_MIN,
                                 .earliest = et_leg_earliest(leg, packet)};
        if (!newest)
            sent->sent_before = highest = highest_before_start(leg, sent);
        int age = newest ? et_leg_compare_marks(leg, packet, newest) : 1;
        if (packet->seq < highest && age <= 0)
            sent->order = age < 0 ? ET_ORDER_DISPLACED : ET_ORDER_UNCLEAR;
        if (age >= 0)
            newest = packet;
        highest = et_max(highest, et_packet_range(packet).end);
    }
    return true;
}

static void note_arrived_before(et_leg *leg)
{
    const et_arrival *furthest = NULL;
    size_t next = 0;
    for (size_t i = 0; i < leg->sendings.count; i++) {
        et_leg_sending *sent = &leg->sendings.items[i];
        for (; next < leg->arrivals.count; next++) {
            const et_packet *arrived = leg->arrivals.items[next].packet;
            if (et_packet_seconds(arrived) >= sent->earliest)
                break;
            if (!furthest || et_packet_range(arrived).end > et_packet_range(furthest->packet).end)
                furthest = &leg->arrivals.items[next];
        }
        if (!furthest)
            continue;
        sent->arrived_before = et_packet_range(furthest->packet).end;
        if (sent->order == ET_ORDER_IN_TURN && et_leg_compare_across(leg, sent, furthest) > 0)
            sent->sent_before = et_max(sent->sent_before, sent->arrived_before);
    }
}

bool et_leg_list_segments(et_leg *leg)
{
    leg->counts_ip_ids = counts_ip_ids(leg);
    if (!list_arrivals(leg) || !list_sendings(leg))
        return false;
    note_arrived_before(leg);
    return true;
}
