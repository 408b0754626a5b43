/* Finds the packets that equal an earlier one, and tells whether that is the rule in this flow. */
#include "twins.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_PROBES = 16,
    /* TSO and GRO give these to one piece alone. */
    PIECE_FLAGS = ET_TCP_PSH | ET_TCP_FIN | ET_TCP_CWR,
    TELLING_RUN = 12,
};

/* Somewhere among copies, a side's stamps fail to advance. */
bool et_may_repeat(const et_sightings *self)
{
    const et_packet *end = self->packets + self->count;
    const et_packet *last[2] = {NULL, NULL};
    et_frontier seen = self->start;
    const et_packet *next = self->packets; /* that `seen` lacks: it catches up only where needed */
    for (const et_packet *packet = self->packets; packet < end; packet++) {
        const et_packet *before = last[packet->from];
        last[packet->from] = packet;
        if (!before || (int16_t)(packet->ip_id - before->ip_id) > 0 ||
            et_serial_before(before->tsval, packet->tsval) ||
            (!packet->ip_id && packet->sack[0].end > before->sack[0].end))
            continue;
        while (next < packet)
            et_frontier_advance(&seen, next++);
        if (!et_frontier_advance(&seen, next++))
            return true;
    }
    return false;
}

static size_t fingerprint(const et_packet *packet)
{
    uint64_t hash = ((uint64_t)packet->seq << 24 ^ (uint64_t)packet->ack) * 0x9E3779B97F4A7C15U;
    hash += ((uint64_t)packet->tsval << 32 | (uint32_t)packet->ip_id << 16 | packet->from) ^
            (uint64_t)packet->sack[0].end << 8 ^ packet->window;
    return (size_t)(hash * 0xC2B2AE3D27D4EB4FU >> 32);
}

/* An offloaded frame equals the first of the segments that it is cut into, or made of. */
static bool are_equal(const et_packet *a, const et_packet *b)
{
    const unsigned ignored = a->length == b->length ? 0 : PIECE_FLAGS;
    return a->seq == b->seq && a->ack == b->ack && a->ip_id == b->ip_id && a->tsval == b->tsval &&
           a->from == b->from && !a->length == !b->length && !((a->flags ^ b->flags) & ~ignored) &&
           a->window == b->window && a->tsecr == b->tsecr &&
           memcmp(a->sack, b->sack, sizeof a->sack) == 0;
}

bool et_link_twins(et_sightings *self)
{
    const size_t count = self->count;
    size_t size = 16;
    while (size < 4 * count)
        size *= 2;
    self->twins = malloc((2 * count + size) * sizeof *self->twins);
    if (!self->twins)
        return false;
    self->repeats = self->twins + count;
    uint32_t *slots = self->spare[0] = self->repeats + count;
    self->spare[1] = slots + count;
    memset(slots, 0xFF, size * sizeof *slots);
    et_frontier seen = self->start;
    for (uint32_t i = 0; i < count; i++) {
        const et_packet *packet = &self->packets[i];
        self->repeats[i] = et_frontier_advance(&seen, packet) ? 0 : ET_NO_PACKET;
        self->twins[i] = ET_NO_PACKET;
        if (packet->icmp)
            continue;
        size_t at = fingerprint(packet) & (size - 1);
        for (int probes = 0; slots[at] != ET_NO_PACKET && probes < MOST_PROBES; probes++) {
            if (are_equal(&self->packets[slots[at]], packet)) {
                self->twins[i] = slots[at];
                break;
            }
            at = (at + 1) & (size - 1);
        }
        slots[at] = i;
    }
    return true;
}

typedef enum {
    NOT_AGAIN,
    AGAIN_AT_ONCE,
    AGAIN_OR_RESENT, /* some stacks resend with the first IP ID */
    AGAIN_LATER,
} recurrence;

/* No sender goes back to an older ACK number or TSval, and no bare ACK is ever resent. */
static recurrence recurrence_of(const et_packet *packet, const et_packet *twin, et_seq highest_ack)
{
    if (packet->time - twin->time <= ET_MIRROR_DELAY)
        return AGAIN_AT_ONCE;
    if (packet->has_timestamps || (packet->flags & ET_TCP_ACK && packet->ack < highest_ack) ||
        (packet->ip_id && packet->role == ET_ROLE_CONTROL))
        return AGAIN_LATER;
    return packet->ip_id ? AGAIN_OR_RESENT : NOT_AGAIN;
}

/*
 * Without stamps, a second capture of a slow flow looks like a needless resend of each segment and
 * the duplicate ACK that it draws. But only a timeout resends a SYN, and a mirror copies it at
 * once.
 */
static bool handshake_lags(const et_sightings *self)
{
    bool is_repeated[2] = {false, false};
    bool is_late = false;
    for (uint32_t i = 0; i < self->count; i++) {
        const et_packet *packet = &self->packets[i];
        if (!(packet->flags & ET_TCP_SYN) || self->twins[i] == ET_NO_PACKET)
            continue;
        const et_time lag = packet->time - self->packets[self->twins[i]].time;
        if (lag >= ET_NO_TIMEOUT)
            continue;
        is_repeated[packet->from] = true;
        is_late |= lag > ET_MIRROR_DELAY;
    }
    return is_repeated[ET_CLIENT] && is_repeated[ET_SERVER] && is_late;
}

/* Where most originals are lost between the two ends, it is the resends that come again. */
static bool stamps_recur(const et_sightings *self)
{
    size_t all[2] = {0};
    size_t late[2] = {0};
    for (uint32_t i = 0; i < self->count; i++) {
        const et_packet *packet = &self->packets[i];
        all[packet->from]++;
        late[packet->from] += self->twins[i] != ET_NO_PACKET && packet->has_timestamps &&
                              packet->time - self->packets[self->twins[i]].time > ET_MIRROR_DELAY;
    }
    return et_min((int64_t)late[0], (int64_t)late[1]) > 2 && 5 * late[0] > all[0] &&
           5 * late[1] > all[1];
}

/*
 * Whether the new packets come again long after, as in two captures that were merged: in a run that
 * the network's duplicates do not reach, or in a short flow nearly all of them.
 */
bool et_twins_lag(const et_sightings *self)
{
    uint32_t *recurrences = self->spare[0];
    et_seq acks[2] = {self->start.ack[0], self->start.ack[1]};
    const bool is_late_from_start = handshake_lags(self);
    bool has_late = false;
    for (uint32_t i = 0; i < self->count; i++) {
        const et_packet *packet = &self->packets[i];
        const uint32_t twin = self->twins[i];
        recurrences[i] = NOT_AGAIN;
        acks[packet->from] = et_max(acks[packet->from], packet->ack);
        if (twin == ET_NO_PACKET)
            continue;
        recurrences[twin] = recurrence_of(packet, &self->packets[twin], acks[packet->from]);
        if (is_late_from_start && recurrences[twin] == NOT_AGAIN)
            recurrences[twin] = AGAIN_LATER;
        has_late |= recurrences[twin] == AGAIN_LATER;
    }
    struct {
        int64_t run;
        size_t all;
        size_t again;
    } sides[2] = {0};
    for (uint32_t i = 0; has_late && i < self->count; i++) {
        const size_t side = self->packets[i].from;
        if (!et_is_new(self, i))
            continue;
        sides[side].all++;
        sides[side].again += recurrences[i] != NOT_AGAIN;
        sides[side].run = et_max(0, sides[side].run + (recurrences[i] == AGAIN_LATER ? 1 : -2));
        if (sides[side].run == TELLING_RUN)
            return true;
    }
    return (2 * sides[0].again > sides[0].all && 2 * sides[1].again > sides[1].all &&
            sides[0].again + sides[1].again > 2) ||
           (has_late && stamps_recur(self));
}
