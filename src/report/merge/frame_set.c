#include "frame_set.h"

#include <stdlib.h>

enum {
    WORD_BITS = 64,
    BLOCK_WORDS = 16,
    BLOCK_BITS = BLOCK_WORDS * WORD_BITS,
};

struct et_frame_block {
    uint64_t before; /* members in earlier blocks */
    uint64_t words[BLOCK_WORDS];
};

bool et_frame_set_init(et_frame_set *set, uint64_t last_frame)
{
    uint64_t count = last_frame / BLOCK_BITS + 1;
    bool fits = count <= SIZE_MAX / sizeof *set->blocks;
    *set = (et_frame_set){fits ? calloc((size_t)count, sizeof *set->blocks) : NULL, last_frame};
    return set->blocks != NULL;
}

static uint64_t *word_of(const et_frame_set *set, uint64_t frame)
{
    return &set->blocks[frame / BLOCK_BITS].words[frame % BLOCK_BITS / WORD_BITS];
}

static uint64_t bit_of(uint64_t frame)
{
    return UINT64_C(1) << frame % WORD_BITS;
}

bool et_frame_set_add(et_frame_set *set, uint64_t frame)
{
    if (frame == 0 || frame > set->last_frame || *word_of(set, frame) & bit_of(frame))
        return false;
    *word_of(set, frame) |= bit_of(frame);
    return true;
}

static uint64_t count_bits(const uint64_t *words, const uint64_t *end)
{
    uint64_t count = 0;
    for (; words < end; words++)
        count += (uint64_t)__builtin_popcountll(*words);
    return count;
}

void et_frame_set_seal(et_frame_set *set)
{
    for (uint64_t i = 0; i < set->last_frame / BLOCK_BITS; i++) {
        const struct et_frame_block *block = &set->blocks[i];
        set->blocks[i + 1].before =
            block->before + count_bits(block->words, block->words + BLOCK_WORDS);
    }
}

bool et_frame_set_rank(const et_frame_set *set, uint64_t frame, uint64_t *rank)
{
    if (frame > set->last_frame || !(*word_of(set, frame) & bit_of(frame)))
        return false;
    const struct et_frame_block *block = &set->blocks[frame / BLOCK_BITS];
    uint64_t lower = *word_of(set, frame) & (bit_of(frame) - 1);
    *rank = block->before + count_bits(block->words, word_of(set, frame)) +
            (uint64_t)__builtin_popcountll(lower);
    return true;
}

void et_frame_set_free(et_frame_set *set)
{
    free(set->blocks);
    set->blocks = NULL;
}
