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
    uint64_t keys[3];
} et_table;

bool et_table_init(et_table *table, uint64_t seed);

/* Frees the slots, not the connections. */
void et_table_free(et_table *table);

/* The same for both directions of a connection. */
uint64_t et_table_hash(const et_table *table, const et_segment *segment);

static inline void et_table_prefetch(const et_table *table, uint64_t hash)
{
    et_prefetch(&table->slots[hash & table->mask], 1);
}

/* The likely socket, found without touching it; good for prefetching only. */
et_socket *et_table_peek(const et_table *table, uint64_t hash);

/* NULL if there is none; else sets the side that sent the segment. */
et_socket *et_table_find(const et_table *table, uint64_t hash, const et_segment *segment,
                         et_side *side);

/* Fails only for lack of memory. */
bool et_table_insert(et_table *table, uint64_t hash, et_socket *socket);

void et_table_replace(et_table *table, uint64_t hash, const et_socket *old, et_socket *socket);

void et_table_remove(et_table *table, uint64_t hash, const et_socket *socket);

#endif
