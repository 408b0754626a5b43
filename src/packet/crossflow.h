/*
 * What only several flows together show. It is marked on each segment before the flows are split
 * among shards and threads, so that the split changes no result. Both tables are caches of a fixed
 * size: what they forget costs a mark, and never makes a wrong one.
 */
#ifndef EIFELTRACE_PACKET_CROSSFLOW_H
#define EIFELTRACE_PACKET_CROSSFLOW_H

#include "eifeltrace/packet/segment.h"
#include <stddef.h>

enum {
    ET_CROSSFLOW_BITS = 12
};

/* Times are in ticks of about a microsecond, and wrap around. The rest are hashes. */
typedef struct {
    uint32_t numbers;
    uint32_t tap;
    uint32_t endpoints;
    uint32_t time;
} et_recent_packet;

typedef struct {
    uint32_t address;
    uint32_t endpoints; /* of its last packet */
    uint32_t awaited;   /* the ACK number that is being timed */
    uint32_t asked_at;
    uint16_t ip_id;
    uint8_t id_span; /* how many IDs that packet may have used */
    uint8_t weight;  /* of the awaited answer; 0 if there is none */
    uint8_t nearness;
} et_recent_host;

/* Zero is empty. */
typedef struct {
    et_recent_packet packets[1 << ET_CROSSFLOW_BITS];
    et_recent_host hosts[1 << ET_CROSSFLOW_BITS];
} et_crossflow;

/* Sets `repeats_other_flow`, `follows_other_flow` and `is_from_near_host`. */
void et_crossflow_mark(et_crossflow *self, et_segment *segments, size_t count);

#endif
