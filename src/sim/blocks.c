#include "blocks.h"
#include "eifeltrace/base/sort.h"
#include <string.h>

static int compare_end(const void *block, const void *seq)
{
    return ET_COMPARE(((const et_sim_block *)block)->range.end, *(const et_seq *)seq);
}

/* The first block that ends at or above `seq`. */
static size_t find(const et_sim_blocks *blocks, et_seq seq)
{
    return ET_RANK(&blocks->sorted, &seq, compare_end);
}

bool et_sim_blocks_add(et_sim_blocks *blocks, et_range range)
{
    const size_t count = blocks->sorted.count;
    const size_t first = find(blocks, range.start);
    const et_sim_block *room = ET_ARRAY_PUSH(&blocks->sorted);
    if (!room)
        return false;
    et_sim_block *items = blocks->sorted.items;
    size_t after = first;
    for (; after < count && items[after].range.start <= range.end; after++) {
        range.start = et_min(range.start, items[after].range.start);
        range.end = et_max(range.end, items[after].range.end);
    }
    memmove(&items[first + 1], &items[after], (count - after) * sizeof *items);
    items[first] = (et_sim_block){range, ++blocks->additions};
    blocks->sorted.count = first + 1 + (count - after);
    return true;
}

void et_sim_blocks_drop(et_sim_blocks *blocks, et_seq edge)
{
    et_sim_block *items = blocks->sorted.items;
    size_t dropped = 0;
    while (dropped < blocks->sorted.count && items[dropped].range.start <= edge)
        dropped++;
    if (dropped == 0)
        return;
    blocks->sorted.count -= dropped;
    memmove(items, &items[dropped], blocks->sorted.count * sizeof *items);
}

et_seq et_sim_blocks_next_gap(const et_sim_blocks *blocks, et_seq seq)
{
    const size_t at = find(blocks, seq);
    const bool is_held = at < blocks->sorted.count && blocks->sorted.items[at].range.start <= seq;
    return is_held ? blocks->sorted.items[at].range.end : seq;
}

int64_t et_sim_blocks_missing(const et_sim_blocks *blocks, et_range range)
{
    const et_sim_block *items = blocks->sorted.items;
    int64_t missing = et_range_length(range);
    for (size_t i = find(blocks, range.start);
         i < blocks->sorted.count && items[i].range.start < range.end; i++)
        missing -= et_range_length(et_range_intersect(range, items[i].range));
    return missing;
}

et_seq et_sim_blocks_top(const et_sim_blocks *blocks, int64_t bytes)
{
    for (size_t i = blocks->sorted.count; i-- > 0;) {
        bytes -= et_range_length(blocks->sorted.items[i].range);
        if (bytes < 0)
            return blocks->sorted.items[i].range.start;
    }
    return 0;
}

size_t et_sim_blocks_recent(const et_sim_blocks *blocks, et_range *recent, size_t room)
{
    uint64_t before = UINT64_MAX;
    size_t count = 0;
    for (; count < room && count < blocks->sorted.count; count++) {
        et_sim_block latest = {0};
        for (size_t i = 0; i < blocks->sorted.count; i++) {
            const et_sim_block *block = &blocks->sorted.items[i];
            if (block->touched < before && block->touched > latest.touched)
                latest = *block;
        }
        recent[count] = latest.range;
        before = latest.touched;
    }
    return count;
}
