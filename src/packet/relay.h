/* A ring of batches between one thread that fills them and one that empties them. */
#ifndef EIFELTRACE_PACKET_RELAY_H
#define EIFELTRACE_PACKET_RELAY_H

#include "eifeltrace/base/prefetch.h"
#include "eifeltrace/packet/source.h"
#include <pthread.h>

enum {
    ET_RELAY_SLOTS = 8,
    ET_RELAY_SEGMENTS = 2048,
};

typedef struct {
    et_read status;        /* any but OK is the last slot of a pass, and holds no segments */
    et_source_stats stats; /* up to its last segment */
    size_t count;
    _Alignas(ET_CACHE_LINE) et_segment segments[ET_RELAY_SEGMENTS];
} et_slot;

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    uint64_t filled;
    uint64_t emptied;
    bool is_lent; /* the slot after the emptied ones is in use */
    bool is_cancelled;
    et_slot slots[ET_RELAY_SLOTS];
} et_relay;

bool et_relay_init(et_relay *relay);
void et_relay_free(et_relay *relay);

/* Only while no thread fills it. Returns the first slot to fill. */
et_slot *et_relay_reset(et_relay *relay);

/* Hands over the slot just filled and waits for an empty one. NULL once cancelled. */
et_slot *et_relay_pass(et_relay *relay);

/* Gives back the last slot and takes the next. NULL if none comes within a short wait. */
const et_slot *et_relay_take(et_relay *relay);

void et_relay_cancel(et_relay *relay);

#endif
