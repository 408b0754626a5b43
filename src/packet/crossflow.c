#include "crossflow.h"

#include "eifeltrace/base/prefetch.h"
#include "eifeltrace/base/range.h"
#include "eifeltrace/capture/bytes.h"

enum {
    AT_ONCE = 32,
    TICK_SHIFT = 10,
    LONGEST_NAT_DELAY = 4 << 20, /* ticks; allows for two captures' clocks */
    HOST_DELAY = 1 << 10,        /* only a host on the local network answers so soon */
    LONGEST_WAIT = 1 << 19,
    /* Simulators and small stacks start all their connections from one low number. */
    LEAST_RANDOM_SEQ = 1 << 16,
    LEAST_OFFLOADED = 2048, /* bytes, which take up to two IP IDs */
    DATA_SAMPLING = 13,     /* a prime, so as not to keep step with the ACKs */
};

/* A quick ACK of data may be a late one of its original, so several are needed. */
enum {
    DATA_WEIGHT = 1,
    NEAR = 4,
    SYN_WEIGHT = NEAR,
    NEAREST = 4 * NEAR,
};

static uint64_t mix(uint64_t high, uint64_t low)
{
    return (high * UINT64_C(0xC2B2AE3D27D4EB4F) + low) * UINT64_C(0x9E3779B97F4A7C15);
}

static inline uint64_t hash_address(const et_endpoint *endpoint)
{
    const et_bytes address = {endpoint->address, sizeof endpoint->address};
    return mix(et_be64(address, 0) >> 32 | et_be64(address, 0) << 32, et_be64(address, 8));
}

static size_t slot_of(uint64_t hash)
{
    return (size_t)(hash >> (64 - ET_CROSSFLOW_BITS));
}

static uint32_t check_of(uint64_t hash)
{
    return (uint32_t)(hash >> (32 - ET_CROSSFLOW_BITS));
}

/* What leads to a segment's two places in the tables. */
typedef struct {
    uint64_t numbers;
    uint64_t source;
} keys;

static keys fetch(const et_crossflow *self, const et_segment *segment)
{
    const keys found = {mix((uint64_t)segment->ack << 32 | segment->seq,
                            (uint64_t)segment->tsval << 16 | segment->ip_id),
                        hash_address(&segment->source)};
    et_prefetch(&self->packets[slot_of(found.numbers)], 1);
    et_prefetch(&self->hosts[slot_of(found.source)], 1);
    return found;
}

/* A NAT changes addresses and ports but no other number, and it lies between two taps. */
static bool repeats_other_flow(et_crossflow *self, const et_segment *segment, uint64_t hash,
                               uint32_t endpoints, uint32_t now)
{
    const et_recent_packet packet = {check_of(hash), segment->tap + segment->ttl, endpoints, now};
    et_recent_packet *last = &self->packets[slot_of(hash)];
    const bool repeats = last->numbers == packet.numbers && last->tap != packet.tap &&
                         last->endpoints != endpoints &&
                         now - last->time + HOST_DELAY < LONGEST_NAT_DELAY &&
                         segment->seq >= LEAST_RANDOM_SEQ;
    *last = packet;
    return repeats;
}

static et_recent_host *find_host(et_crossflow *self, uint64_t address)
{
    et_recent_host *host = &self->hosts[slot_of(address)];
    if (host->address != check_of(address))
        *host = (et_recent_host){.address = check_of(address)};
    return host;
}

static void await_answer(et_recent_host *host, const et_segment *segment, uint32_t now)
{
    const bool is_syn = segment->flags & ET_TCP_SYN;
    const uint32_t end = segment->seq + segment->length + is_syn;
    if (host->weight && now - host->asked_at < LONGEST_WAIT && (!is_syn || end == host->awaited))
        return;
    /* A SYN's copy may pass just before the answer to its original. */
    host->weight = is_syn && (!host->weight || end != host->awaited) ? SYN_WEIGHT : DATA_WEIGHT;
    host->awaited = end;
    host->asked_at = now;
}

static void take_answer(et_recent_host *host, uint32_t now)
{
    if (now - host->asked_at < HOST_DELAY)
        host->nearness = (uint8_t)et_min(host->nearness + host->weight, NEAREST);
    else if (host->nearness)
        host->nearness--;
    host->weight = 0;
}

static void mark(et_crossflow *self, et_segment *segment, keys key)
{
    const uint64_t destination = hash_address(&segment->destination);
    const uint32_t endpoints = check_of(key.source + 2 * destination) +
                               ((uint32_t)segment->source.port << 16 | segment->destination.port);
    const uint32_t now = (uint32_t)((uint64_t)segment->time >> TICK_SHIFT);
    if (repeats_other_flow(self, segment, key.numbers, endpoints, now))
        segment->repeats_other_flow = true;
    et_recent_host *host = find_host(self, key.source);
    if ((uint16_t)(segment->ip_id - host->ip_id - 1) < host->id_span &&
        host->endpoints != endpoints)
        segment->follows_other_flow = true;
    host->endpoints = endpoints;
    host->ip_id = segment->ip_id;
    host->id_span = (uint8_t)(et_min(1 + segment->length / LEAST_OFFLOADED * 2, UINT8_MAX));
    if (segment->ack == host->awaited && host->weight)
        take_answer(host, now);
    if (host->nearness >= NEAR)
        segment->is_from_near_host = true;
    if (segment->flags & ET_TCP_SYN || (segment->length && segment->frame % DATA_SAMPLING == 0))
        await_answer(find_host(self, destination), segment, now);
}

__attribute__((flatten, noinline)) void
et_crossflow_mark(et_crossflow *restrict self, et_segment *restrict segments, size_t count)
{
    for (size_t first = 0; first < count; first += AT_ONCE) {
        const size_t size = count - first < AT_ONCE ? count - first : AT_ONCE;
        keys found[AT_ONCE];
        for (size_t i = 0; i < size; i++)
            found[i] = fetch(self, &segments[first + i]);
        for (size_t i = 0; i < size; i++)
            mark(self, &segments[first + i], found[i]);
    }
}
