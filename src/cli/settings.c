#include "settings.h"

#include "eifeltrace/base/text.h"
#include "eifeltrace/packet/source.h"
#include "eifeltrace/verdict/analysis.h"
#include <string.h>
#include <unistd.h>

enum {
    MAX_SHARDS = 65536,
    MAX_MAX_FLOWS = 1000000000,
};

et_option et_option_output(et_settings *settings, const char *help)
{
    return (et_option){"output", "FILE", help, .letter = 'o', .text = &settings->output};
}

static bool parse_receiver(void *target, const char *path, et_error *error)
{
    /* Like the arguments that it points to, the list lasts until the program ends. */
    static ET_ARRAY(const char *) paths;
    const char **added = ET_ARRAY_PUSH(&paths);
    if (!added)
        return et_fail_memory(error);
    *added = path;
    et_settings *settings = target;
    settings->receivers = (et_operands){paths.items, paths.count};
    settings->receiver = paths.items[0];
    return true;
}

et_option et_option_receiver(et_settings *settings)
{
    return (et_option){"receiver", "FILE", "the same traffic, captured at the other end",
                       .parse = parse_receiver, .target = settings};
}

et_option et_option_filter(et_settings *settings)
{
    return (et_option){"filter", "BPF", "read only the packets that match, as in tcpdump",
                       .text = &settings->filter};
}

et_option et_option_split_vlans(et_settings *settings)
{
    return (et_option){"split-vlans", NULL, "tell flows apart by VLAN id and VNI too",
                       .given = &settings->decoding.split_vlans};
}

static bool refuse_tunnel_port(et_error *error)
{
    char kinds[128] = "";
    for (size_t kind = 0, size = 0; et_tunnel_name(kind); kind++, size = strlen(kinds))
        (void)snprintf(kinds + size, sizeof kinds - size, kind > 0 ? ", %s" : "%s",
                       et_tunnel_name(kind));
    return et_fail(error, "KIND:PORT, such as vxlan:4800, with a KIND of %s", kinds);
}

static bool parse_tunnel_port(void *target, const char *text, et_error *error)
{
    size_t size = strcspn(text, ":");
    uint16_t kind = 0;
    for (const char *name; (name = et_tunnel_name(kind)); kind++)
        if (strlen(name) == size && strncmp(name, text, size) == 0)
            break;
    const char *rest = text + size;
    uint64_t port = 0;
    if (!et_tunnel_name(kind) || *rest++ != ':' || !et_scan_count(&rest, &port) || *rest ||
        port < 1 || port > UINT16_MAX)
        return refuse_tunnel_port(error);
    et_settings *settings = target;
    et_decode_options *decoding = &settings->decoding;
    for (size_t i = 0; i < decoding->tunnel_port_count; i++)
        if (decoding->tunnel_ports[i].port == port)
            return decoding->tunnel_ports[i].kind == kind ||
                   et_fail(error, "one kind for each port");
    if (decoding->tunnel_port_count == ET_MAX_TUNNEL_PORTS)
        return et_fail(error, "at most %d ports in all", ET_MAX_TUNNEL_PORTS);
    settings->tunnel_ports[decoding->tunnel_port_count] = text;
    decoding->tunnel_ports[decoding->tunnel_port_count++] = (et_tunnel_port){(uint16_t)port, kind};
    return true;
}

et_option et_option_tunnel_port(et_settings *settings)
{
    return (et_option){"tunnel-port", "K:N", "a tunnel of kind K on UDP port N, as vxlan:4800",
                       .parse = parse_tunnel_port, .target = settings};
}

et_option et_option_threads(et_settings *settings)
{
    return (et_option){"threads",
                       "N",
                       "analyze on N threads; by default as many as help",
                       .count = &settings->threads,
                       .min = 1,
                       .max = ET_MAX_THREADS};
}

et_option et_option_max_flows(et_settings *settings)
{
    return (et_option){"max-flows",
                       "N",
                       "follow at most N flows at a time, to bound memory",
                       .count = &settings->max_flows,
                       .min = 1,
                       .max = MAX_MAX_FLOWS};
}

static bool parse_shard(void *target, const char *text, et_error *error)
{
    et_settings *settings = target;
    uint64_t shard;
    uint64_t count;
    if (!et_scan_count(&text, &shard) || *text++ != '/' || !et_scan_count(&text, &count) || *text ||
        shard < 1 || shard > count || count > MAX_SHARDS)
        return et_fail(error, "K/N, such as 1/4, with K from 1 to N and N at most %d", MAX_SHARDS);
    settings->shard = (uint32_t)shard;
    settings->shard_count = (uint32_t)count;
    return true;
}

et_option et_option_shard(et_settings *settings)
{
    return (et_option){"shard", "K/N", "take the Kth of N shares of the flows, for merge",
                       .parse = parse_shard, .target = settings};
}

static size_t count_dashes(et_operands inputs)
{
    size_t dashes = 0;
    for (size_t i = 0; i < inputs.count; i++)
        dashes += strcmp(inputs.items[i], "-") == 0;
    return dashes;
}

void et_check_inputs(const et_command *command, et_operands inputs, et_operands others,
                     const char *noun)
{
    if (inputs.count == 0 && others.count > 0)
        et_exit_usage(command, "--receiver adds a second capture; name the sender's as well");
    if (inputs.count == 0)
        et_exit_usage(command, "name a %s file, or - for standard input", noun);
    size_t dashes = count_dashes(inputs) + count_dashes(others);
    if (dashes > 1)
        et_exit_usage(command, "standard input (-) can be read only once");
    if (dashes == 1 && isatty(STDIN_FILENO))
        et_exit_usage(command, "standard input is a terminal; pipe a %s in, or name a file", noun);
}

/* tcpdump takes its filter as the last words of the command. */
static void refuse_bare_filter(const et_command *command, et_operands captures)
{
    static const char *const openings[] = {"tcp", "port", "host", "src", "dst", "net", "not"};
    for (size_t i = 0; i < captures.count; i++) {
        const char *operand = captures.items[i];
        et_word first = et_text_word("%.*s", (int)strcspn(operand, " "), operand);
        for (size_t j = 0; j < ET_COUNT(openings); j++)
            if (strcmp(first.text, openings[j]) == 0 && access(operand, F_OK) != 0)
                et_exit_usage(command,
                              "there is no file '%s'; give a filter as in --filter 'port 443'",
                              operand);
    }
}

static void check_filter(const et_command *command, const char *filter)
{
    et_error error;
    if (!filter || et_filter_check(filter, &error))
        return;
    if (strstr(filter, "tcp.") || strstr(filter, "ip."))
        et_exit_usage(command,
                      "'%s' is a Wireshark display filter; --filter takes tcpdump's, such as "
                      "'host 192.0.2.1 and port 443'",
                      filter);
    et_exit_usage(command, "%s", error.message);
}

void et_settings_parse(et_settings *settings, const et_command *command, const et_option *options,
                       size_t count, int argc, char **argv)
{
    settings->captures = et_options_parse(command, options, count, argc, argv);
    et_check_inputs(command, settings->captures, settings->receivers, "capture");
    if (et_moments_are_reversed(&settings->from, &settings->to))
        et_exit_usage(command, "the time range is empty: --from must be before --to");
    if (et_settings_name_a_flow(settings) && settings->shard_count > 0)
        et_exit_usage(command, "--flow and --shard cannot be combined: a shard numbers its flows "
                               "by itself");
    if (settings->receiver && settings->shard_count > 0)
        et_exit_usage(command, "--receiver and --shard cannot be combined: pairing needs both "
                               "captures whole; narrow them with --filter instead");
    refuse_bare_filter(command, settings->captures);
    check_filter(command, settings->filter);
}
