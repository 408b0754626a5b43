/*
 * Copies at the same tap: a mirror port, pktmon's components, or two captures merged on one LAN.
 * Nothing sets such a copy apart from the network's, or from a real duplicate ACK or resend without
 * stamps. But the capture repeats nearly every packet and the network only a few. So the packets
 * nearby that must be new tell how many copies each transmission has, and any beyond are real.
 */
#include "twins.h"

#include <stdlib.h>

enum {
    NEIGHBOURS = 8, /* on each side */
    FARTHEST = 256, /* packets to look through, for those or for the pieces of a frame */
    MOST_COPIES = 31,
    MOST_TWINS = 32, /* to look through for the one that a copy is of */
};

/* Adds the new packets of one side around `at`, by their number of repeats. Returns how many. */
static size_t poll_nearby(const et_sightings *self, uint32_t at, et_side side, uint8_t *votes)
{
    size_t all = 0;
    for (int step = -1; step <= 1; step += 2) {
        size_t i = step < 0 ? at : at + 1;
        for (int found = 0, far = 0; i < self->count && found < NEIGHBOURS && far < FARTHEST;
             i += (size_t)step, far++) {
            if (!et_is_new(self, (uint32_t)i) || self->packets[i].from != side)
                continue;
            votes[et_min(self->repeats[i], MOST_COPIES)]++;
            found++;
            all++;
        }
    }
    return all;
}

/* The number of repeats that most of the new packets nearby reach. */
static uint32_t usual_copies(const et_sightings *self, uint32_t at)
{
    uint8_t votes[MOST_COPIES + 1] = {0};
    const et_side side = (et_side)self->packets[at].from;
    size_t all = poll_nearby(self, at, side, votes);
    /* A mirror may repeat one direction alone, but a single packet cannot vouch for that. */
    if (all <= 1)
        all += poll_nearby(self, at, et_side_other(side), votes);
    uint32_t usual = 0;
    for (size_t above = all - votes[0]; all > 3 ? 2 * above > all : 3 * above > 2 * all;)
        above -= votes[++usual];
    return usual;
}

/* Whether copies at this tap may come any time later. Another tap explains a lag by itself. */
static bool may_lag(const et_sightings *self, const et_packet *packet)
{
    return self->notes->lags && !(self->notes->places[packet->from] >> ET_COPY_OTHER_TAP & 1);
}

static bool may_be_copy_of(const et_sightings *self, uint32_t at, uint32_t twin)
{
    const et_packet *packet = &self->packets[at];
    return twin != ET_NO_PACKET && et_is_same_tap(packet, &self->packets[twin]) &&
           (may_lag(self, packet) ||
            llabs(packet->time - self->packets[twin].time) <= ET_MIRROR_DELAY);
}

/* A frame from GRO repeats all the segments that it is made of. */
static void count_repeat(const et_sightings *self, uint32_t first, const et_packet *repeat)
{
    const et_seq end = et_packet_range(repeat).end;
    for (uint32_t i = first; &self->packets[i] < repeat && i - first < FARTHEST; i++) {
        const et_packet *piece = &self->packets[i];
        if (piece->from != repeat->from || !et_is_new(self, i))
            continue;
        self->repeats[i]++;
        if (et_packet_range(piece).end >= end)
            return;
    }
}

/* Also links each packet to the twin at its own tap. Returns whether any new packet has repeats. */
static bool count_repeats(const et_sightings *self)
{
    uint32_t *firsts = self->spare[0];
    bool has_repeats = false;
    for (uint32_t i = 0; i < self->count; i++) {
        firsts[i] = i;
        uint32_t twin = self->twins[i];
        if (twin == ET_NO_PACKET || !et_is_kept(&self->packets[i]))
            continue;
        for (int left = MOST_TWINS;
             left && twin != ET_NO_PACKET && !et_is_kept(&self->packets[twin]); left--)
            twin = self->twins[twin];
        self->twins[i] = may_be_copy_of(self, i, twin) ? twin : ET_NO_PACKET;
        if (self->twins[i] == ET_NO_PACKET)
            continue;
        firsts[i] = firsts[twin];
        if (et_is_new(self, firsts[i])) {
            count_repeat(self, firsts[i], &self->packets[i]);
            has_repeats = true;
        }
    }
    return has_repeats;
}

/* One direction, as far as the packets have passed. */
typedef struct {
    const et_packet *own;  /* the last that is no copy */
    const et_packet *copy; /* the last copy */
    et_seq copied_to;      /* the end of the frame that it is a piece of */
    et_time lag;           /* of the last copy of a new packet */
} progress;

static bool continues_copy(const progress *side, const et_packet *packet)
{
    return side->copy && packet->length && packet->seq == et_packet_range(side->copy).end;
}

/* Among copies that lag, a resend without stamps shows by being out of step with them. */
static bool is_in_step(const progress *side, const et_packet *packet, const et_packet *twin)
{
    const et_time lag = packet->time - twin->time;
    return et_is_stamped(packet) || !packet->length || !side->copy ||
           continues_copy(side, packet) ||
           (lag >= side->lag / 2 - ET_MIRROR_DELAY && lag <= 2 * side->lag + ET_MIRROR_DELAY);
}

/* The transmission among the packet's twins that still lacks a copy; or ET_NO_PACKET. */
static uint32_t find_original(const et_sightings *self, const progress *side, uint32_t at)
{
    const uint32_t *copies = self->spare[0];
    uint32_t twin = self->twins[at];
    if (twin == ET_NO_PACKET)
        return ET_NO_PACKET;
    const et_packet *packet = &self->packets[at];
    /* A capture that is known to repeat explains an instant twin better than the network does. */
    const bool is_instant = self->notes->places[packet->from] && et_is_stamped(packet) &&
                            packet->time == self->packets[twin].time;
    const uint32_t usual =
        (uint32_t)et_max(may_lag(self, packet) || is_instant, usual_copies(self, twin));
    uint32_t found = ET_NO_PACKET;
    for (int left = MOST_TWINS; usual && left && may_be_copy_of(self, at, twin); left--) {
        if (et_is_kept(&self->packets[twin]) && copies[twin] < usual &&
            is_in_step(side, packet, &self->packets[twin]))
            found = twin;
        twin = self->twins[twin];
    }
    return found;
}

/* For a packet that passed only once: whether it belongs among the copies, and not the others. */
static bool is_behind(const progress *side, const et_packet *packet)
{
    const et_packet *own = side->own;
    if (!own || !side->copy || !et_is_same_tap(packet, side->copy))
        return false;
    if (packet->has_timestamps && own->has_timestamps && packet->tsval != own->tsval)
        return et_serial_before(packet->tsval, own->tsval);
    if (packet->ip_id)
        return abs((int16_t)(packet->ip_id - side->copy->ip_id)) <
               abs((int16_t)(packet->ip_id - own->ip_id));
    return (packet->flags & ET_TCP_ACK && packet->ack < own->ack) || continues_copy(side, packet);
}

static bool is_copy(const et_sightings *self, progress *side, uint32_t at)
{
    uint32_t *copies = self->spare[0];
    const uint32_t *recurs = self->spare[1];
    const et_packet *packet = &self->packets[at];
    if (et_is_new(self, at))
        return false;
    if (continues_copy(side, packet) && et_packet_range(packet).end <= side->copied_to &&
        packet->tsval == side->copy->tsval)
        return true;
    const uint32_t original = find_original(self, side, at);
    if (original == ET_NO_PACKET)
        return may_lag(self, packet) && self->twins[at] == ET_NO_PACKET && !recurs[at] &&
               is_behind(side, packet);
    copies[original]++;
    side->copied_to = et_packet_range(&self->packets[original]).end;
    if (et_is_new(self, original))
        side->lag = packet->time - self->packets[original].time;
    return true;
}

void et_mark_mirrored(const et_sightings *self)
{
    if (!count_repeats(self))
        return;
    uint32_t *copies = self->spare[0];
    uint32_t *recurs = self->spare[1];
    for (uint32_t i = 0; i < self->count; i++) {
        copies[i] = recurs[i] = 0;
        if (self->twins[i] != ET_NO_PACKET)
            recurs[self->twins[i]] = true;
    }
    progress sides[2] = {0};
    for (uint32_t i = 0; i < self->count; i++) {
        const et_packet *packet = &self->packets[i];
        progress *side = &sides[packet->from];
        if (!et_is_kept(packet))
            continue;
        if (is_copy(self, side, i)) {
            et_set_aside(self, i, ET_COPY_SAME_TAP);
            side->copy = packet;
        } else {
            side->own = packet;
        }
    }
}
