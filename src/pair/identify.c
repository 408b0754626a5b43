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
    et_flow *flow; /* NULL if several flows share the fingerprint */
    const et_packet *packet;
} sample;

typedef struct {
    int64_t flow;     /* index into the other capture's flows */
    bool is_flipped;  /* the captures disagree on which side is the client */
    et_seq shifts[2]; /* the first's numbers less the other's, by the first's side */
} vote;

typedef struct {
    et_flow_list *other;
    bool *is_taken;
    const recipe *recipe;
    ET_ARRAY(sample) index;
    ET_ARRAY(vote) votes;
} election;

static bool has_fields(const et_flow *flow, const et_packet *packet, unsigned fields)
{
    return (!(fields & TIMESTAMPS) || packet->has_timestamps) &&
           (!(fields & IP_ID) || packet->ip_id != 0) &&
           (!(fields & NUMBERS_FROM_SYN) || flow->directions[packet->from].has_syn);
}

static uint64_t fingerprint(const et_flow *flow, const et_packet *packet, unsigned fields)
{
    const et_direction *own = &flow->directions[packet->from];
    const et_direction *peer = &flow->directions[et_side_other(packet->from)];
    bool has_ack = (packet->flags & ET_TCP_ACK) != 0;
    uint64_t hash = et_hash_add(1, packet->flags & (ET_TCP_SYN | ET_TCP_ACK | ET_TCP_RST));
    if (fields & ENDPOINTS)
        hash = et_endpoint_hash(et_endpoint_hash(hash, &own->endpoint), &peer->endpoint);
    if (fields & WIRE_NUMBERS)
        hash = et_hash_add(et_hash_add(hash, own->initial_seq + (uint32_t)packet->seq),
                           has_ack ? peer->initial_seq + (uint32_t)packet->ack : 0);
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
        else if (last->flow != next.flow)
            last->flow = NULL;
        else if (next.packet < last->packet)
            *last = next;
    }
    poll->index.count = kept;
}

static bool build_index(election *poll)
{
    unsigned fields = poll->recipe->fields;
    poll->index.count = 0;
    for (size_t f = 0; f < poll->other->count; f++) {
        et_flow *flow = &poll->other->items[f];
        for (size_t i = 0; !poll->is_taken[f] && i < flow->trace.count; i++) {
            const et_packet *packet = &flow->trace.items[i];
            bool is_sampled =
                i % SAMPLING == 0 || i < SAMPLING || i + SAMPLING >= flow->trace.count;
            if (!is_sampled || !has_fields(flow, packet, fields))
                continue;
            sample *slot = ET_ARRAY_PUSH(&poll->index);
            if (!slot)
                return false;
            *slot = (sample){fingerprint(flow, packet, fields), flow, packet};
        }
    }
    ET_SORT(&poll->index, compare_fingerprints);
    drop_repeated_samples(poll);
    return true;
}

static const sample *look_up(const election *poll, const et_flow *flow, const et_packet *packet)
{
    if (!has_fields(flow, packet, poll->recipe->fields))
        return NULL;
    sample key = {.fingerprint = fingerprint(flow, packet, poll->recipe->fields)};
    size_t at = ET_RANK(&poll->index, &key, compare_fingerprints);
    if (at == poll->index.count)
        return NULL;
    const sample *found = &poll->index.items[at];
    bool is_free = found->flow && !poll->is_taken[found->flow - poll->other->items];
    return is_free && found->fingerprint == key.fingerprint ? found : NULL;
}

static vote cast_vote(const election *poll, const et_packet *packet, const sample *found)
{
    vote cast = {.flow = found->flow - poll->other->items,
                 .is_flipped = packet->from != found->packet->from};
    cast.shifts[packet->from] = packet->seq - found->packet->seq;
    if (packet->flags & ET_TCP_ACK)
        cast.shifts[et_side_other(packet->from)] = packet->ack - found->packet->ack;
    return cast;
}

static int compare_votes(const void *left, const void *right)
{
    const vote *a = left, *b = right;
    if (a->flow != b->flow)
        return ET_COMPARE(a->flow, b->flow);
    if (a->is_flipped != b->is_flipped)
        return ET_COMPARE(a->is_flipped, b->is_flipped);
    et_side side = a->shifts[ET_CLIENT] != b->shifts[ET_CLIENT] ? ET_CLIENT : ET_SERVER;
    return ET_COMPARE(a->shifts[side], b->shifts[side]);
}

static const vote *count_votes(election *poll)
{
    ET_SORT(&poll->votes, compare_votes);
    const vote *winner = NULL;
    size_t most = poll->recipe->votes_needed - 1, run = 0;
    for (size_t i = 0; i < poll->votes.count; i++) {
        const vote *each = &poll->votes.items[i];
        run = i > 0 && compare_votes(each - 1, each) == 0 ? run + 1 : 1;
        if (run > most) {
            most = run;
            winner = each;
        }
    }
    return winner;
}

static void line_up(et_flow *flow, const vote *winner)
{
    if (winner->is_flipped) {
        et_direction client = flow->directions[ET_CLIENT];
        flow->directions[ET_CLIENT] = flow->directions[ET_SERVER];
        flow->directions[ET_SERVER] = client;
    }
    for (size_t i = 0; i < flow->trace.count; i++) {
        et_packet *packet = &flow->trace.items[i];
        if (winner->is_flipped)
            packet->from = (uint8_t)et_side_other(packet->from);
        packet->seq += winner->shifts[packet->from];
        if (packet->flags & ET_TCP_ACK)
            packet->ack += winner->shifts[et_side_other(packet->from)];
    }
}

static bool elect_twin(election *poll, const et_flow *flow, et_flow **twin)
{
    poll->votes.count = 0;
    for (size_t i = 0; i < flow->trace.count; i++) {
        const sample *found = look_up(poll, flow, &flow->trace.items[i]);
        if (!found)
            continue;
        vote *slot = ET_ARRAY_PUSH(&poll->votes);
        if (!slot)
            return false;
        *slot = cast_vote(poll, &flow->trace.items[i], found);
    }
    const vote *winner = count_votes(poll);
    if (winner) {
        poll->is_taken[winner->flow] = true;
        *twin = &poll->other->items[winner->flow];
        line_up(*twin, winner);
    }
    return true;
}

bool et_identify_flows(const et_flow_list *first, et_flow_list *other, et_flow **twins)
{
    election poll = {.other = other, .is_taken = et_array_zeroed(other->count, sizeof(bool))};
    bool ok = poll.is_taken != NULL;
    for (size_t r = 0; ok && r < ET_COUNT(recipes); r++) {
        poll.recipe = &recipes[r];
        ok = build_index(&poll);
        for (size_t f = 0; ok && poll.index.count > 0 && f < first->count; f++)
            ok = twins[f] || elect_twin(&poll, &first->items[f], &twins[f]);
    }
    free(poll.is_taken);
    free(poll.index.items);
    free(poll.votes.items);
    return ok;
}
