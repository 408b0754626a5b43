/* A simulation's captures and their truth, as files. */
#ifndef EIFELTRACE_SIM_FILES_H
#define EIFELTRACE_SIM_FILES_H

#include "eifeltrace/sim/simulation.h"

/*
 * As et_sim_run(), and writes PREFIX.sender.pcap, PREFIX.receiver.pcap and a .truth beside each.
 * None appears until all four are written in full.
 */
bool et_sim_write_files(const et_sim_settings *settings, const char *prefix, et_sim_result *result,
                        et_error *error);

#endif
