/*
 * A capture at two taps (`-i any`, both sides of a router or a tunnel) or on a mirror port holds
 * nearly every packet twice. The network copies only a few, and a real duplicate ACK or resend may
 * equal an earlier packet in every bit. So what decides is how often the packets that must be new,
 * since they bring new data or a new ACK number, come again.
 */
#include "eifeltrace/flow/copies.h"

#include <stdlib.h>
#include <string.h>

#define MIRROR_DELAY (10 * ET_MILLISECOND)

/* The longest that a packet waits between two taps. */
#define QUEUE_DELAY (2 * ET_SECOND)

/* Half the shortest retransmission timeout in common use. */
#define NO_TIMEOUT (100 * ET_MILLISECOND)

/* As a place in the trace. */
#define NOWHERE UINT32_MAX

/* How many packets around one tell whether it lies in a mirrored part. */
enum {
    NEIGHBOURS = 16
};

static uint64_t fingerprint(const et_packet *packet)
{
    uint64_t hash = ((uint64_t)packet->seq << 24 ^ (uint64_t)packet->ack) * 0x9E3779B97F4A7C15U;
    hash += ((uint64_t)packet->tsval << 32 | (uint32_t)packet->ip_id << 16 | packet->from) ^
            (uint64_t)packet->sack[0].end << 8 ^ packet->window;
    return hash * 0xC2B2AE3D27D4EB4FU >> 32;
}

static bool are_equal(const et_packet *a, const et_packet *b)
{
    return a->seq == b->seq && a->ack == b->ack && a->ip_id == b->ip_id && a->tsval == b->tsval &&
           a->from == b->from && a->length == b->length && a->flags == b->flags &&
           a->window == b->window && a->tsecr == b->tsecr && a->icmp == b->icmp &&
           memcmp(a->sack, b->sack, sizeof a->sack) == 0;
}

typedef struct {
    et_seq top[2];
    et_seq ack[2];
} frontier;

static bool is_new(frontier *seen, const et_packet *packet)
{
    const et_seq end = et_packet_range(packet).end;
    const bool has_news = !packet->icmp && ((end > seen->top[packet->from] && end > packet->seq) ||
                                            packet->ack > seen->ack[packet->from]);
    if (has_news) {
        seen->top[packet->from] = et_max(seen->top[packet->from], end);
        seen->ack[packet->from] = et_max(seen->ack[packet->from], packet->ack);
    }
    return has_news;
}

/* A quick look: whether any packet could repeat an earlier one. */
static bool may_repeat(const et_trace *packets)
{
    frontier seen = {{INT64_MIN, INT64_MIN}, {INT64_MIN, INT64_MIN}};
    const et_packet *last[2] = {NULL, NULL};
    for (const et_packet *packet = packets->items; packet < packets->items + packets->count;
         packet++) {
        const et_packet *before = last[packet->from];
        if (!is_new(&seen, packet) && before && (int16_t)(packet->ip_id - before->ip_id) <= 0 &&
            !et_serial_before(before->tsval, packet->tsval))
            return true;
        last[packet->from] = packet;
    }
    return false;
}

/* Links each packet to the last equal one before it. */
static void link_twins(const et_trace *packets, uint32_t *twins, uint32_t *slots, size_t mask)
{
    memset(slots, 0xFF, (mask + 1) * sizeof *slots);
    for (uint32_t i = 0; i < packets->count; i++) {
        const et_packet *packet = &packets->items[i];
        size_t at = fingerprint(packet) & mask;
        for (int probes = 0;
             slots[at] != NOWHERE && probes < 16 && !are_equal(&packets->items[slots[at]], packet);
             probes++)
            at = (at + 1) & mask;
        twins[i] = slots[at] != NOWHERE && are_equal(&packets->items[slots[at]], packet) ? slots[at]
                                                                                         : NOWHERE;
        slots[at] = i;
    }
}

static bool is_same_tap(const et_packet *a, const et_packet *b)
{
    return a->tap == b->tap && a->ttl == b->ttl;
}

/* The second tap may lag by a whole queue, or see the data cut into other segments. */
static void mark_second_taps(et_trace *packets, const uint32_t *twins, size_t side)
{
    const et_packet *first_tap = NULL;
    size_t elsewhere = 0;
    size_t repeated = 0;
    for (uint32_t i = 0; i < packets->count; i++) {
        const et_packet *packet = &packets->items[i];
        const et_packet *twin = twins[i] == NOWHERE ? NULL : &packets->items[twins[i]];
        if (packet->from != side || !twin || is_same_tap(packet, twin))
            continue;
        first_tap = first_tap ? first_tap : twin;
        elsewhere++;
        repeated += packet->ip_id || llabs(packet->time - twin->time) < NO_TIMEOUT;
    }
    if (2 * repeated <= elsewhere)
        return;
    frontier seen = {{INT64_MIN, INT64_MIN}, {INT64_MIN, INT64_MIN}};
    et_time alive = first_tap->time;
    for (et_packet *packet = packets->items; packet < packets->items + packets->count; packet++) {
        if (packet->from != side || packet->icmp)
            continue;
        const bool has_news = is_new(&seen, packet);
        if (is_same_tap(packet, first_tap))
            alive = packet->time;
        else if (!has_news && llabs(packet->time - alive) < QUEUE_DELAY)
            packet->role = ET_ROLE_CAPTURE_COPY;
    }
}

/* Of the new packets nearby, the number of times that most came again at once. */
static uint32_t usual_copies(const et_trace *packets, const uint32_t *made, uint32_t at)
{
    size_t votes[4] = {0};
    for (int step = -1; step <= 1; step += 2) {
        int left = NEIGHBOURS / 2;
        for (size_t i = at, far = 0; i < packets->count && left && far < 256;
             i += (size_t)step, far++) {
            if (made[i] == NOWHERE || packets->items[i].from != packets->items[at].from)
                continue;
            votes[et_min(made[i], 3)]++;
            left--;
        }
    }
    size_t above = votes[1] + votes[2] + votes[3];
    const size_t all = above + votes[0];
    uint32_t usual = 0;
    while (usual < 3 && 3 * above > 2 * all - (all > 3 ? all / 2 : 0))
        above -= votes[++usual];
    return usual;
}

/* `made` is room for a count of each new packet's copies. */
static void mark_mirrored(et_trace *packets, uint32_t *twins, uint32_t *made)
{
    frontier seen = {{INT64_MIN, INT64_MIN}, {INT64_MIN, INT64_MIN}};
    bool has_copies = false;
    for (uint32_t i = 0; i < packets->count; i++) {
        const et_packet *packet = &packets->items[i];
        made[i] = is_new(&seen, packet) ? 0 : NOWHERE;
        if (twins[i] == NOWHERE)
            continue;
        if (packet->role == ET_ROLE_CAPTURE_COPY ||
            llabs(packet->time - packets->items[twins[i]].time) > MIRROR_DELAY) {
            twins[i] = NOWHERE;
            continue;
        }
        if (twins[twins[i]] != NOWHERE)
            twins[i] = twins[twins[i]];
        if (made[twins[i]] != NOWHERE) {
            made[twins[i]]++;
            has_copies = true;
        }
    }
    /* Of equal packets, every first is real and the usual number after it are its copies. */
    uint32_t *places = made + packets->count;
    for (uint32_t i = 0; has_copies && i < packets->count; i++) {
        places[i] = 0;
        if (twins[i] != NOWHERE &&
            ++places[twins[i]] % (usual_copies(packets, made, twins[i]) + 1) != 0)
            packets->items[i].role = ET_ROLE_CAPTURE_COPY;
    }
}

bool et_mark_capture_copies(et_trace *packets)
{
    if (!may_repeat(packets))
        return true;
    size_t slots = 16;
    while (slots < 2 * packets->count)
        slots *= 2;
    uint32_t *twins = et_array_zeroed(packets->count + slots, sizeof *twins);
    if (!twins)
        return false;
    link_twins(packets, twins, twins + packets->count, slots - 1);
    mark_second_taps(packets, twins, ET_CLIENT);
    mark_second_taps(packets, twins, ET_SERVER);
    mark_mirrored(packets, twins, twins + packets->count);
    free(twins);
    return true;
}
