/* Sequence space held above a hole: the receiver's queue, and the sender's picture of it. */
#ifndef EIFELTRACE_SIM_BLOCKS_H
#define EIFELTRACE_SIM_BLOCKS_H

#include "eifeltrace/base/array.h"
#include "eifeltrace/base/range.h"

typedef struct {
    et_range range;
    uint64_t touched; /* greater for the block added to later */
} et_sim_block;

/* Zero is empty; release it with free(blocks.sorted.items). */
typedef struct {
    ET_ARRAY(et_sim_block) sorted; /* with a gap between any two */
    uint64_t additions;
} et_sim_blocks;

/* False when memory has run out. */
bool et_sim_blocks_add(et_sim_blocks *blocks, et_range range);

/* Drops the blocks that start at or below `edge`. */
void et_sim_blocks_drop(et_sim_blocks *blocks, et_seq edge);

/* The first byte from `seq` on that no block holds. */
et_seq et_sim_blocks_next_gap(const et_sim_blocks *blocks, et_seq seq);

/* How many bytes of `range` no block holds. */
int64_t et_sim_blocks_missing(const et_sim_blocks *blocks, et_range range);

/* The start of the highest block that, with those above it, holds over `bytes`; 0 for none. */
et_seq et_sim_blocks_top(const et_sim_blocks *blocks, int64_t bytes);

/* Copies up to `room` blocks, the most recently added to first. Returns how many. */
size_t et_sim_blocks_recent(const et_sim_blocks *blocks, et_range *recent, size_t room);

#endif
