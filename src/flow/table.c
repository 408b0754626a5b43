#include "table.h"

#include "eifeltrace/base/huge.h"
#include <stdlib.h>

enum {
    FIRST_SIZE = 64
};

bool et_table_init(et_table *table, uint64_t seed)
{
    *table = (et_table){.mask = FIRST_SIZE - 1};
    for (size_t key = 0; key < ET_COUNT(table->keys); key++)
        table->keys[key] = seed = et_table_mix(et_table_mix(seed + UINT64_C(0x9E3779B97F4A7C15)));
    table->slots = calloc(FIRST_SIZE, sizeof *table->slots);
    return table->slots != NULL;
}

void et_table_free(et_table *table)
{
    free(table->slots);
    table->slots = NULL;
}

et_socket *et_table_find(const et_table *table, uint64_t hash, const et_segment *segment,
                         et_side *side)
{
    for (size_t at = hash & table->mask; table->slots[at].socket; at = (at + 1) & table->mask) {
        const et_table_slot *slot = &table->slots[at];
        int sender = slot->hash == hash ? et_socket_side(slot->socket, segment) : -1;
        if (sender >= 0) {
            *side = (et_side)sender;
            return slot->socket;
        }
    }
    return NULL;
}

static void place(et_table_slot *slots, size_t mask, et_table_slot slot)
{
    size_t at = slot.hash & mask;
    while (slots[at].socket)
        at = (at + 1) & mask;
    slots[at] = slot;
}

static bool grow(et_table *table)
{
    const size_t mask = table->mask * 2 + 1;
    et_table_slot *slots = et_huge_zeroed(mask + 1, sizeof *slots);
    if (!slots)
        return false;
    for (size_t at = 0; at <= table->mask; at++)
        if (table->slots[at].socket)
            place(slots, mask, table->slots[at]);
    free(table->slots);
    table->slots = slots;
    table->mask = mask;
    return true;
}

bool et_table_insert(et_table *table, uint64_t hash, et_socket *socket)
{
    if (table->count > table->mask / 2 && !grow(table))
        return false;
    place(table->slots, table->mask, (et_table_slot){hash, socket});
    table->count++;
    return true;
}

static size_t slot_of(const et_table *table, uint64_t hash, const et_socket *socket)
{
    size_t at = hash & table->mask;
    while (table->slots[at].socket != socket)
        at = (at + 1) & table->mask;
    return at;
}

void et_table_replace(et_table *table, uint64_t hash, const et_socket *old, et_socket *socket)
{
    table->slots[slot_of(table, hash, old)].socket = socket;
}

void et_table_remove(et_table *table, uint64_t hash, const et_socket *socket)
{
    const size_t mask = table->mask;
    size_t gap = slot_of(table, hash, socket);
    /* Later slots of the run move up, unless that would put one before its home. */
    for (size_t at = (gap + 1) & mask; table->slots[at].socket; at = (at + 1) & mask) {
        if (((at - table->slots[at].hash) & mask) >= ((at - gap) & mask)) {
            table->slots[gap] = table->slots[at];
            gap = at;
        }
    }
    table->slots[gap].socket = NULL;
    table->count--;
}
