/* The options that the commands share. Each command lists those that it takes. */
#ifndef EIFELTRACE_CLI_SETTINGS_H
#define EIFELTRACE_CLI_SETTINGS_H

#include "moment.h"
#include "options.h"

#include "eifeltrace/packet/decode.h"

/* Zero holds the defaults. */
typedef struct {
    et_operands captures;
    et_operands receivers; /* the pieces of the other end's capture */
    const char *receiver;  /* the first of them, or NULL */
    bool shows_both_ends;  /* set by a command that needs the other capture's packets too */
    const char *filter;
    const char *output;
    uint64_t flow;
    bool has_flow;             /* by its number */
    const char *endpoint_text; /* as --flow gave it instead, or NULL */
    et_endpoint endpoint;
    et_moment from;
    et_moment to;
    et_decode_options decoding;
    const char *tunnel_ports[ET_MAX_TUNNEL_PORTS]; /* those of `decoding`, as they were given */
    uint64_t max_flows;
    uint64_t threads; /* 0 for as many as help */
    uint32_t shard;   /* from 1 */
    uint32_t shard_count;
} et_settings;

static inline bool et_settings_name_a_flow(const et_settings *settings)
{
    return settings->has_flow || settings->endpoint_text;
}

et_option et_option_output(et_settings *settings, const char *help);
et_option et_option_receiver(et_settings *settings);
et_option et_option_filter(et_settings *settings);
et_option et_option_split_vlans(et_settings *settings);
et_option et_option_tunnel_port(et_settings *settings);
et_option et_option_max_flows(et_settings *settings);
et_option et_option_threads(et_settings *settings);
et_option et_option_shard(et_settings *settings);

#define ET_READING_OPTIONS(settings)                                                               \
    et_option_receiver(settings), et_option_filter(settings), et_option_split_vlans(settings),     \
        et_option_tunnel_port(settings), et_option_max_flows(settings),                            \
        et_option_threads(settings)

/* Exits if there is no input, or no way to read "-". `others` are those of --receiver. */
void et_check_inputs(const et_command *command, et_operands inputs, et_operands others,
                     const char *noun);

/* As et_options_parse(), for a command whose operands are captures. */
void et_settings_parse(et_settings *settings, const et_command *command, const et_option *options,
                       size_t count, int argc, char **argv);

#endif
