/* The command line of `simulate`. */
#ifndef EIFELTRACE_CLI_SIMULATE_OPTIONS_H
#define EIFELTRACE_CLI_SIMULATE_OPTIONS_H

#include "command.h"
#include "eifeltrace/sim/settings.h"

/* Fills in checked settings and returns the prefix of the files. Exits on wrong usage. */
const char *et_simulate_parse(const et_command *command, et_sim_settings *settings, int argc,
                              char **argv);

#endif
