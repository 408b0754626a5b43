/* The options that the commands share. Each command lists those that it takes. */
#ifndef EIFELTRACE_CLI_SETTINGS_H
#define EIFELTRACE_CLI_SETTINGS_H

#include "options.h"

/* Zero holds the defaults. */
typedef struct {
    et_operands captures;
    const char *receiver;
    const char *filter;
    const char *output;
    uint64_t flow;
    bool has_flow;
    bool split_vlans;
    uint64_t max_flows;
    uint32_t shard; /* from 1 */
    uint32_t shard_count;
} et_settings;

et_option et_option_output(et_settings *settings, const char *help);
et_option et_option_flow(et_settings *settings, const char *help);
et_option et_option_receiver(et_settings *settings);
et_option et_option_filter(et_settings *settings);
et_option et_option_split_vlans(et_settings *settings);
et_option et_option_max_flows(et_settings *settings);
et_option et_option_shard(et_settings *settings);

/* Exits if there is no input, or no way to read "-". `other` is one more input, or NULL. */
void et_check_inputs(const et_command *command, et_operands inputs, const char *other,
                     const char *noun);

/* As et_options_parse(), for a command whose operands are captures. */
void et_settings_parse(et_settings *settings, const et_command *command, const et_option *options,
                       size_t count, int argc, char **argv);

#endif
