/* Finds a connection by its endpoints: open addressing over seeded hashes. */
#ifndef EIFELTRACE_FLOW_TABLE_H
#define EIFELTRACE_FLOW_TABLE_H

#include "socket.h"

#include "eifeltrace/base/prefetch.h"

typedef struct {
    uint64_t hash;
    et_socket *socket; /* NULL if the slot is free */
} et_table_slot;

typedef struct {
    et_table_slot *slots;
    size_t mask;
    size_t count;
    uint64_t keys[4];
} et_table;

bool et_table_init(et_table *table, uint64_t seed);

/* Frees the slots, not the connections. */
void et_table_free(et_table *table);

static inline uint64_t et_table_mix(uint64_t value)
{
    value = (value ^ value >> 32) * UINT64_C(0xD6E8FEB86659FD93);
    return value ^ value >> 32;
}

static inline uint64_t et_table_hash_end(const et_table *table, const et_endpoint *endpoint)
{
    uint64_t halves[2];
    memcpy(halves, endpoint->address, sizeof halves);
    const uint64_t rest = halves[1] ? et_table_mix(halves[1] ^ table->keys[1]) : 0;
    return et_table_mix((halves[0] ^ table->keys[0]) + rest + endpoint->port * table->keys[2]);
}

/* The same for both directions of a connection. */
static inline uint64_t et_table_hash(const et_table *table, const et_segment *segment)
{
    return et_table_hash_end(table, &segment->source) +
           et_table_hash_end(table, &segment->destination) + segment->network * table->keys[3];
}

static inline void et_table_prefetch(const et_table *table, uint64_t hash)
{
    et_prefetch(&table->slots[hash & table->mask], 1);
}

/* The likely slot, found without touching a socket. As a mere hint, it may grow stale. */
static inline size_t et_table_peek(const et_table *table, uint64_t hash)
{
    size_t at = hash & table->mask;
    while (table->slots[at].hash != hash && table->slots[at].socket)
        at = (at + 1) & table->mask;
    return at;
}

/* NULL if there is none; else sets the side that sent the segment. */
et_socket *et_table_find(const et_table *table, uint64_t hash, const et_segment *segment,
                         et_side *side);

/* The same, but quick if the hint is right. */
static inline et_socket *et_table_find_at(const et_table *table, size_t hint, uint64_t hash,
                                          const et_segment *segment, et_side *side)
{
    const et_table_slot *slot = &table->slots[hint];
    const int sender =
        slot->hash == hash && slot->socket ? et_socket_side(slot->socket, segment) : -1;
    if (sender < 0)
        return et_table_find(table, hash, segment, side);
    *side = (et_side)sender;
    return slot->socket;
}

/* Fails only for lack of memory. */
bool et_table_insert(et_table *table, uint64_t hash, et_socket *socket);

void et_table_replace(et_table *table, uint64_t hash, const et_socket *old, et_socket *socket);

void et_table_remove(et_table *table, uint64_t hash, const et_socket *socket);

#endif
