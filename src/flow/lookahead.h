/*
 * With thousands of flows, a packet misses the cache at every pointer: the table's slot, the
 * connection, its scoreboard, its records. So each is fetched a few packets before it is needed.
 */
#ifndef EIFELTRACE_FLOW_LOOKAHEAD_H
#define EIFELTRACE_FLOW_LOOKAHEAD_H

#include "table.h"

enum {
    ET_LOOKAHEAD = 32
};

/* Set the first three, and leave the rest zero. */
typedef struct {
    const et_table *table;
    const et_segment *segments;
    size_t count;
    size_t next;
    uint64_t removals; /* the table's, when `connections` were last known to be alive */
    uint64_t hashes[ET_LOOKAHEAD];
    et_connection *connections[ET_LOOKAHEAD]; /* likely ones; NULL for a new flow */
    const et_stream *streams[ET_LOOKAHEAD];
} et_lookahead;

typedef struct {
    uint64_t hash;
    et_connection *likely; /* NULL if not known; good until the table loses a connection */
} et_lookup;

/* For the next segment. The table may change between calls. */
et_lookup et_lookahead_next(et_lookahead *ahead);

#endif
