#include "gaps.h"

#include <math.h>

enum {
    STEPS_PER_SKIP = 10, /* a counter that skips more often is shared with other flows */
    SMALLEST_MSS = 536,
    INITIAL_WINDOW = 10,
    LONGEST_TAIL = 64,
};

#define SHORTEST_TIMER 2e-3 /* that of a tail loss probe */

static bool is_bare(const et_packet *packet)
{
    return !et_packet_is_segment(packet);
}

static bool is_duplicate(const et_leg_ack *ack)
{
    const et_packet *packet = ack->packet, *previous = ack[-1].packet;
    return is_bare(packet) && !(previous->flags & ET_TCP_SYN) && packet->ack == previous->ack &&
           ack->newest == ack[-1].newest && packet->window == previous->window &&
           packet->seq == et_packet_range(previous).end &&
           (packet->ip_id == 0 || packet->ip_id != previous->ip_id);
}

/* A keep-alive draws an ACK too, and so does a bare ACK that comes out of order. */
static bool may_draw_ack(const et_packet *packet, et_seq highest)
{
    return !is_bare(packet) || packet->seq < highest;
}

/* Each duplicate ACK takes an arrival of its own, after those that earlier ACKs report. */
static bool has_unexplained_ack(const et_leg *leg)
{
    const et_leg_ack *acks = leg->receiver.acks.items;
    const et_packet *next = leg->far->trace.items;
    et_seq highest = INT64_MIN;
    for (size_t i = 1; i < leg->receiver.acks.count; i++) {
        if (!acks[i].newest)
            continue;
        if (next <= acks[i].newest->packet) {
            next = acks[i].newest->packet + 1;
            highest = et_max(highest, et_packet_range(acks[i].newest->packet).end);
        }
        if (!is_duplicate(&acks[i]))
            continue;
        while (next < acks[i].packet && !(next->from == leg->side && may_draw_ack(next, highest)))
            next++;
        if (next++ >= acks[i].packet)
            return true;
    }
    return false;
}

static bool skips_ip_id(const et_leg *leg)
{
    const et_leg_ack *acks = leg->receiver.acks.items;
    size_t steps = 0, skips = 0;
    for (size_t i = 1; i < leg->receiver.acks.count; i++) {
        uint16_t step = (uint16_t)(acks[i].packet->ip_id - acks[i - 1].packet->ip_id);
        if (!is_bare(acks[i - 1].packet) || acks[i].packet->ip_id == 0)
            continue;
        steps += step == 1;
        skips += step > 1;
    }
    return skips > 0 && skips * STEPS_PER_SKIP <= steps;
}

bool et_gaps_are_hinted(const et_leg *leg)
{
    return has_unexplained_ack(leg) || skips_ip_id(leg);
}

/* With TSO, each segment that is cut from a frame takes an ID. */
static int64_t count_skipped_ids(const et_packet *previous, const et_packet *packet)
{
    if (previous->flags & ET_TCP_SYN)
        return 0;
    int64_t step = (uint16_t)(packet->ip_id - previous->ip_id);
    int64_t pieces = previous->length > 3 * SMALLEST_MSS ? previous->length / SMALLEST_MSS + 1 : 1;
    return et_max(0, et_min(step - pieces, LONGEST_TAIL));
}

static bool is_senders(const et_leg *leg, const et_packet *packet)
{
    return packet->from == leg->side && packet->role != ET_ROLE_CAPTURE_COPY && !packet->icmp;
}

/* A counter that other flows share skips more IDs than any loss could explain. */
static bool has_own_counter(const et_leg *leg)
{
    const et_packet *previous = NULL;
    int64_t skipped = 0, seen = 0;
    for (size_t i = 0; leg->counts_ip_ids && i < leg->near->trace.count; i++) {
        const et_packet *packet = &leg->near->trace.items[i];
        if (!is_senders(leg, packet))
            continue;
        skipped += previous ? count_skipped_ids(previous, packet) : 0;
        previous = packet;
        seen++;
    }
    return seen > 0 && skipped <= seen / 3 + INITIAL_WINDOW;
}

/*
 * A lost tail leaves no hole, only skipped IP IDs and the wait for a timer. And a capture that
 * starts mid-flow may start mid-recovery, which it cannot see before the first ACK of what it saw.
 */
void et_gaps_doubt_originals(et_leg *leg)
{
    const et_packet *previous = NULL;
    const bool can_count = has_own_counter(leg);
    bool has_seen_start = leg->near->has_syn[leg->side];
    int64_t skipped = 0, owed = 0;
    size_t next = 0;
    for (const et_packet *packet = leg->near->trace.items; next < leg->sendings.count; packet++) {
        et_leg_sending *sent = &leg->sendings.items[next];
        if (next > 0 && et_leg_is_ack(leg, packet))
            has_seen_start |= packet->ack > leg->sendings.items[0].packet->seq;
        if (!is_senders(leg, packet))
            continue;
        if (previous && can_count)
            skipped += count_skipped_ids(previous, packet);
        previous = packet;
        if (packet != sent->packet) {
            /* A bare ACK carries SND.NXT, and so shows whether anything unseen was sent. */
            skipped = is_bare(packet) && packet->seq <= sent->sent_before ? 0 : skipped;
            continue;
        }
        if (next > 0 && et_packet_seconds(packet) - et_packet_seconds(packet - 1) >
                            fmax(leg->round_trip, SHORTEST_TIMER))
            owed = et_max(owed, skipped);
        sent->may_repeat_unseen = owed > 0 || !has_seen_start;
        owed -= owed > 0;
        skipped = 0;
        next++;
    }
}
