/*
 * Sets aside what the capture recorded again. Of each transmission the first sight counts, which
 * for two ends that were merged gives the view from one of them or, with clocks that agree, from a
 * point between. A copy is at another tap (taps.c), at the same one (mirror.c), in another flow
 * past a NAT, or so late that its twin has left the view.
 */
#include "twins.h"

#include <stdlib.h>

enum {
    FIRST_FEW = 8,
    TELLING_ACKS = 12,
};

/*
 * Past a NAT each of the two flows repeats one direction of the other. Both must agree on the
 * direction that tells which is the copy, and without a SYN only its numbers are alike in both.
 */
static et_side telling_side(const et_trace *trace, const et_offer *offers)
{
    uint64_t bytes[2] = {0};
    size_t packets[2] = {0};
    for (size_t i = 0; i < trace->count; i++) {
        bytes[trace->items[i].from] += trace->items[i].length;
        packets[trace->items[i].from]++;
    }
    for (et_side side = ET_CLIENT; side <= ET_SERVER; side++)
        if (bytes[side] > 2 * bytes[!side] || !packets[!side])
            return side;
    return offers[ET_CLIENT].initial_seq > offers[ET_SERVER].initial_seq ? ET_CLIENT : ET_SERVER;
}

bool et_is_past_nat(const et_trace *trace, const et_connection *connection)
{
    const et_packet *packets = trace->items;
    if (trace->count && packets->flags & ET_TCP_SYN)
        return packets->repeats_other_flow;
    const et_side side = telling_side(trace, connection->offers);
    for (size_t i = 0, seen = 0; i < trace->count && seen < FIRST_FEW; i++) {
        if (packets[i].from == side && packets[i].repeats_other_flow)
            return true;
        seen += packets[i].from == side;
    }
    return false;
}

static bool has_old_ack(const et_sightings *self, const et_packet *packet)
{
    return packet->flags & ET_TCP_ACK && packet->ack < self->start.ack[packet->from];
}

/* Whether the ACK numbers from before the view run by once more. */
static bool replays_acks(const et_sightings *self, uint32_t from)
{
    et_seq last[2] = {INT64_MIN, INT64_MIN};
    size_t rises = 0;
    for (const et_packet *packet = self->packets + from; packet < self->packets + self->count;
         packet++) {
        if (!has_old_ack(self, packet))
            continue;
        rises += packet->ack > last[packet->from];
        last[packet->from] = packet->ack;
    }
    return rises >= TELLING_ACKS;
}

/* Of the packets before `end`, those whose twins would lie before the view. */
static void mark_old(const et_sightings *self, uint32_t end)
{
    const et_packet *newest[2] = {NULL, NULL};
    for (uint32_t i = 0; i < end; i++) {
        const et_packet *packet = &self->packets[i];
        const et_packet *lead = newest[packet->from];
        const et_seq reach = et_max(et_packet_range(packet).end, packet->seq + 2);
        /* Where the copies are at other taps, the tap that brings the news shows none. */
        const bool is_fresh =
            lead && ((packet->has_timestamps && et_serial_before(lead->tsval, packet->tsval)) ||
                     (self->notes->places[packet->from] == 1U << ET_COPY_OTHER_TAP &&
                      et_is_same_tap(packet, lead)));
        if (et_is_new(self, i))
            newest[packet->from] = packet;
        else if (!packet->icmp && !is_fresh &&
                 (has_old_ack(self, packet) || reach <= self->start.top[packet->from] ||
                  (packet->flags & ET_TCP_SYN && self->start.top[packet->from] > 0)))
            self->packets[i].role = ET_ROLE_CAPTURE_COPY;
        if (packet->role == ET_ROLE_CAPTURE_COPY && lead && !self->notes->places[packet->from])
            et_set_aside(self, i,
                         et_is_same_tap(packet, lead) ? ET_COPY_SAME_TAP : ET_COPY_OTHER_TAP);
    }
}

bool et_mark_capture_copies(et_trace *packets, const et_copy_history *history, et_copy_notes *notes)
{
    static const et_copy_history none = {.start = {{INT64_MIN, INT64_MIN}, {INT64_MIN, INT64_MIN}}};
    history = history ? history : &none;
    et_sightings self = {.packets = packets->items,
                         .count = (uint32_t)packets->count,
                         .notes = notes,
                         .start = history->start};
    for (uint32_t i = 0; notes->is_past_nat && i < self.count; i++)
        if (!self.packets[i].icmp)
            et_set_aside(&self, i, ET_COPY_PAST_NAT);
    if (notes->is_past_nat || self.count == 0 ||
        !(notes->lags || has_old_ack(&self, &self.packets[self.count - 1]) || et_may_repeat(&self)))
        return true;
    if (!et_link_twins(&self))
        return false;
    const uint32_t settled = (uint32_t)history->settled;
    notes->lags = notes->lags || et_twins_lag(&self) || replays_acks(&self, settled);
    if (notes->lags || notes->places[ET_CLIENT] || notes->places[ET_SERVER])
        mark_old(&self, notes->lags ? self.count : settled);
    et_mark_second_taps(&self, ET_CLIENT);
    et_mark_second_taps(&self, ET_SERVER);
    et_mark_mirrored(&self);
    free(self.twins);
    return true;
}

const char *et_copy_place_name(et_copy_place place)
{
    static const char *const names[] = {
        [ET_COPY_SAME_TAP] = "same_tap",
        [ET_COPY_OTHER_TAP] = "other_tap",
        [ET_COPY_PAST_NAT] = "past_nat",
    };
    return names[place];
}
