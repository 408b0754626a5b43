/* Random numbers from the 48-bit generator that POSIX specifies, so every system draws alike. */
#ifndef EIFELTRACE_SIM_DICE_H
#define EIFELTRACE_SIM_DICE_H

#include "eifeltrace/base/hash.h"
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct {
    unsigned short state[3];
} et_sim_dice;

/* Each user takes a stream of its own, so that changing one setting leaves the others' draws. */
static inline et_sim_dice et_sim_dice_init(uint64_t seed, uint64_t stream)
{
    /* Neighbouring states would give related draws. */
    uint64_t mixed = seed;
    for (int round = 0; round < 3; round++)
        mixed = et_hash_add(mixed, stream);
    return (et_sim_dice){
        {(unsigned short)mixed, (unsigned short)(mixed >> 16), (unsigned short)(mixed >> 32)}};
}

static inline uint32_t et_sim_dice_word(et_sim_dice *dice)
{
    return (uint32_t)jrand48(dice->state);
}

static inline bool et_sim_dice_chance(et_sim_dice *dice, double chance)
{
    return chance > 0 && erand48(dice->state) < chance;
}

/* From `low` to just below `high`. */
static inline int64_t et_sim_dice_between(et_sim_dice *dice, int64_t low, int64_t high)
{
    return low + (int64_t)(erand48(dice->state) * (double)(high - low));
}

#endif
