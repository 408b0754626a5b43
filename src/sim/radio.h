/*
 * A wireless link cuts each packet into frames, and damages each frame with a fixed chance. Its ARQ
 * repeats only the damaged frames, in rounds, and sends other packets while it waits.
 */
#ifndef EIFELTRACE_SIM_RADIO_H
#define EIFELTRACE_SIM_RADIO_H

#include "dice.h"
#include "eifeltrace/sim/settings.h"

typedef struct {
    int64_t bytes; /* sent over the link, repeated frames included */
    et_time delay; /* spent waiting for repeats */
    bool is_reliable;
    bool is_damaged;
} et_sim_crossing;

et_sim_crossing et_sim_radio_cross(const et_sim_path_settings *path, et_sim_dice *dice,
                                   int64_t size, uint8_t dscp);

#endif
