/* Seeded settings for short runs that mix all that the simulator can do. */
#ifndef TESTS_SIM_RANDOM_PATH_H
#define TESTS_SIM_RANDOM_PATH_H

#include "eifeltrace/sim/settings.h"

typedef struct {
    et_sim_settings settings;
    char command[1024]; /* that makes the same run, for a failure's message */
} random_path;

random_path random_path_make(uint64_t seed);

#endif
