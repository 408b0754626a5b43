/*
 * A packet's fingerprint is a hash of some of its header fields. A sample of the other capture's
 * packets is indexed by fingerprint, and each packet of the first that is found there votes for a
 * flow and for the way that its sides and sequence numbers line up. Flows without a twin try again
 * with fields that survive more rewriting.
 */
#include "identify.h"

#include "eifeltrace/base/hash.h"
#include "eifeltrace/base/sort.h"
#include "eifeltrace/packet/endpoint.h"

#include <stdlib.h>

enum {
    ENDPOINTS = 0x01,
    WIRE_NUMBERS = 0x02,
    NUMBERS_FROM_SYN = 0x04,
    TIMESTAMPS = 0x08,
    IP_ID = 0x10,
};

typedef struct {
    unsigned fields;
    size_t votes_needed;
} recipe;

enum {
    RECIPES_BY_ENDPOINTS = 2
};

static const recipe recipes[] = {
    {ENDPOINTS | WIRE_NUMBERS | TIMESTAMPS, 1}, /* first, as simulators reuse ports and numbers */
    {ENDPOINTS | WIRE_NUMBERS, 1},
    {WIRE_NUMBERS, 1},             /* a NAT */
    {NUMBERS_FROM_SYN | IP_ID, 3}, /* and sequence randomization, here and below */
    {TIMESTAMPS | IP_ID, 3},
    {TIMESTAMPS, 3},
};

/* The index takes this many packets at each end of a flow, and one in this many between. */
enum {
    SAMPLING = 8
};

typedef struct {
    uint64_t fingerprint;
    et_half *half; /* NULL if several flows share the fingerprint */
    et_seq seq;
    et_seq ack;
    et_time time;
    uint64_t frame;
    uint8_t from;
} sample;

typedef struct {
    et_half *half; /* of the other capture */
    et_lineup lineup;
    et_sync sync;
} vote;

typedef struct {
    const recipe *recipe;
    ET_ARRAY(sample) index;
    ET_ARRAY(vote) votes;
    et_packet packets[ET_PART_PACKETS];
} election;

static bool has_fields(const et_half *half, const et_packet *packet, unsigned fields)
{
    return !packet->icmp && (!(fields & TIMESTAMPS) || packet->has_timestamps) &&
           (!(fields & IP_ID) || packet->ip_id != 0) &&
           (!(fields & NUMBERS_FROM_SYN) ||
            et_offer_has_syn(&half->connection.offers[packet->from]));
}

static uint64_t fingerprint(const et_half *half, const et_packet *packet, unsigned fields)
{
    const et_endpoint *ends = half->connection.endpoints;
    const et_offer *offers = half->connection.offers;
    const size_t own = packet->from, peer = et_side_other(packet->from);
    bool has_ack = (packet->flags & ET_TCP_ACK) != 0;
    uint64_t hash = et_hash_add(1, packet->flags & (ET_TCP_SYN | ET_TCP_ACK | ET_TCP_RST));
    if (fields & ENDPOINTS)
        hash = et_endpoint_hash(et_endpoint_hash(hash, &ends[own]), &ends[peer]);
    if (fields & WIRE_NUMBERS)
        hash = et_hash_add(et_hash_add(hash, offers[own].initial_seq + (uint32_t)packet->seq),
                           has_ack ? offers[peer].initial_seq + (uint32_t)packet->ack : 0);
    else
        hash = et_hash_add(hash, packet->length);
    if (fields & NUMBERS_FROM_SYN)
        hash = et_hash_add(et_hash_add(hash, (uint64_t)packet->seq),
                           has_ack ? (uint64_t)packet->ack : 0);
    if (fields & TIMESTAMPS)
        hash = et_hash_add(hash, packet->tsval);
    return fields & IP_ID ? et_hash_add(hash, packet->ip_id) : hash;
}

static int compare_fingerprints(const void *a, const void *b)
{
    return ET_COMPARE(((const sample *)a)->fingerprint, ((const sample *)b)->fingerprint);
}

/* Keeps one sample of each fingerprint: that of the earliest frame. */
static void drop_repeated_samples(election *poll)
{
    size_t kept = 0;
    for (size_t i = 0; i < poll->index.count; i++) {
        sample next = poll->index.items[i];
        sample *last = kept > 0 ? &poll->index.items[kept - 1] : NULL;
        if (!last || last->fingerprint != next.fingerprint)
            poll->index.items[kept++] = next;
        else if (last->half != next.half)
            last->half = NULL;
        else if (next.frame < last->frame)
            *last = next;
    }
    poll->index.count = kept;
}

static bool add_samples(election *poll, et_half *half)
{
    const unsigned fields = poll->recipe->fields;
    size_t place = 0;
    for (size_t part = 0; part < half->parts.count; part++) {
        et_half_read(half, part, poll->packets);
        for (size_t i = 0; i < half->parts.items[part].log.count; i++, place++) {
            const et_packet *packet = &poll->packets[i];
            bool is_sampled =
                place % SAMPLING == 0 || place < SAMPLING || place + SAMPLING >= half->packets;
            if (!is_sampled || !has_fields(half, packet, fields))
                continue;
            sample *slot = ET_ARRAY_PUSH(&poll->index);
            if (!slot)
                return false;
            *slot = (sample){fingerprint(half, packet, fields),
                             half,
                             packet->seq,
                             packet->ack,
                             packet->time,
                             packet->frame,
                             packet->from};
        }
    }
    return true;
}

static bool build_index(election *poll, const et_half_list *other)
{
    poll->index.count = 0;
    for (size_t i = 0; i < other->count; i++)
        if (!other->items[i]->couple && !add_samples(poll, other->items[i]))
            return false;
    ET_SORT(&poll->index, compare_fingerprints);
    drop_repeated_samples(poll);
    return true;
}

static const sample *look_up(const election *poll, const et_half *half, const et_packet *packet)
{
    if (!has_fields(half, packet, poll->recipe->fields))
        return NULL;
    sample key = {.fingerprint = fingerprint(half, packet, poll->recipe->fields)};
    size_t at = ET_RANK(&poll->index, &key, compare_fingerprints);
    if (at == poll->index.count)
        return NULL;
    const sample *found = &poll->index.items[at];
    bool is_free = found->half && !found->half->couple;
    return is_free && found->fingerprint == key.fingerprint ? found : NULL;
}

static vote cast_vote(const et_packet *packet, const sample *found)
{
    vote cast = {.half = found->half,
                 .lineup.is_flipped = packet->from != found->from,
                 .sync = {packet->frame, {packet->time, found->time}}};
    cast.lineup.shifts[packet->from] = packet->seq - found->seq;
    if (packet->flags & ET_TCP_ACK)
        cast.lineup.shifts[et_side_other(packet->from)] = packet->ack - found->ack;
    return cast;
}

static int compare_choices(const vote *a, const vote *b)
{
    const et_seq *left = a->lineup.shifts, *right = b->lineup.shifts;
    if (a->half != b->half)
        return ET_COMPARE(a->half->connection.id, b->half->connection.id);
    if (a->lineup.is_flipped != b->lineup.is_flipped)
        return ET_COMPARE(a->lineup.is_flipped, b->lineup.is_flipped);
    et_side side = left[ET_CLIENT] != right[ET_CLIENT] ? ET_CLIENT : ET_SERVER;
    return ET_COMPARE(left[side], right[side]);
}

static int compare_votes(const void *left, const void *right)
{
    const vote *a = left, *b = right;
    const int order = compare_choices(a, b);
    return order != 0 ? order : ET_COMPARE(a->sync.frame, b->sync.frame);
}

/* The last vote for the winner, or NULL. */
static const vote *count_votes(election *poll)
{
    ET_SORT(&poll->votes, compare_votes);
    const vote *winner = NULL;
    size_t most = poll->recipe->votes_needed - 1, run = 0;
    for (size_t i = 0; i < poll->votes.count; i++) {
        const vote *each = &poll->votes.items[i];
        run = i > 0 && compare_choices(each - 1, each) == 0 ? run + 1 : 1;
        if (run > most) {
            most = run;
            winner = each;
        }
    }
    return winner;
}

static bool collect_votes(election *poll, const et_half *half)
{
    poll->votes.count = 0;
    for (size_t part = 0; part < half->parts.count; part++) {
        et_half_read(half, part, poll->packets);
        for (size_t i = 0; i < half->parts.items[part].log.count; i++) {
            const sample *found = look_up(poll, half, &poll->packets[i]);
            if (!found)
                continue;
            vote *slot = ET_ARRAY_PUSH(&poll->votes);
            if (!slot)
                return false;
            *slot = cast_vote(&poll->packets[i], found);
        }
    }
    return true;
}

static bool elect(election *poll, et_half *half, et_sync *sync, bool *has_found)
{
    if (!collect_votes(poll, half))
        return false;
    const vote *winner = count_votes(poll);
    if (!winner)
        return true;
    winner->half->lineup = winner->lineup;
    et_sync_update(sync, winner->sync);
    *has_found = true;
    return et_couple_form(half, winner->half);
}

bool et_identify_flows(const et_half_list halves[2], et_identity identity, et_sync *sync,
                       bool *has_found)
{
    const et_half_list *first = &halves[ET_PAIR_FIRST];
    const size_t start = identity == ET_BY_ENDPOINTS ? 0 : RECIPES_BY_ENDPOINTS;
    const size_t end = identity == ET_BY_ENDPOINTS ? RECIPES_BY_ENDPOINTS : ET_COUNT(recipes);
    election poll = {0};
    bool ok = true;
    for (size_t r = start; ok && r < end && first->count > 0; r++) {
        poll.recipe = &recipes[r];
        ok = build_index(&poll, &halves[ET_PAIR_OTHER]);
        for (size_t i = 0; ok && poll.index.count > 0 && i < first->count; i++)
            ok = first->items[i]->couple || elect(&poll, first->items[i], sync, has_found);
    }
    free(poll.index.items);
    free(poll.votes.items);
    return ok;
}
