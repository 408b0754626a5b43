#include "simulate_options.h"
#include "options.h"

#include <getopt.h>
#include <math.h>
#include <string.h>

/* In the order of their enumerations. */
static const char *const figures[] = {"figure3", "figure4", "figure5", "figure6", "figure7", NULL};
static const char *const directions[] = {"data", "acks", "both", NULL};
static const char *const arqs[] = {"off", "reliable", "adaptive", NULL};
static const char *const tcps[] = {"reno", "newreno", NULL};
static const char *const timers[] = {"rfc6298", "wb-rto", NULL};

typedef struct {
    const char *prefix;
    int figure;
    bool has_preset;
    bool has_bytes;
    bool has_dsack;
    bool places_hiccup;
    bool places_reordering;
} request;

/* A whole number, perhaps in thousands, millions or billions, and then one of `units`. */
static bool scan_amount(const char *text, const char *const *units, int64_t *amount)
{
    static const char prefixes[] = "kMG";
    double number;
    if (!et_scan_number(&text, &number))
        return false;
    const char *prefix = *text ? strchr(prefixes, *text == 'K' ? 'k' : *text) : NULL;
    if (prefix) {
        number *= pow(1000, (double)(prefix - prefixes + 1));
        text++;
    }
    while (*units && strcmp(text, *units) != 0)
        units++;
    if (!*units || number < 0 || number > 1e15 || fabs(number - round(number)) > 1e-3)
        return false;
    *amount = llround(number);
    return true;
}

static bool parse_count(void *target, const char *text, et_error *error)
{
    return scan_amount(text, (const char *const[]){"", NULL}, target) ||
           et_fail(error, "a whole number");
}

static bool parse_size(void *target, const char *text, et_error *error)
{
    return scan_amount(text, (const char *const[]){"", "B", NULL}, target) ||
           et_fail(error, "bytes, written like 460, 64k or 1.5M");
}

static bool parse_rate(void *target, const char *text, et_error *error)
{
    return scan_amount(text, (const char *const[]){"", "b/s", "bps", "bit", "bit/s", NULL},
                       target) ||
           et_fail(error, "bits a second, written like 9.6k, 10M or 1G");
}

static bool parse_chance(void *target, const char *text, et_error *error)
{
    double *chance = target;
    const bool has_number = et_scan_number(&text, chance);
    if (has_number && *text == '%') {
        *chance /= 100;
        text++;
    }
    return (has_number && !*text && *chance >= 0 && *chance <= 1) ||
           et_fail(error, "a chance, written like 1%% or 0.01");
}

static bool parse_switch(void *target, const char *text, et_error *error)
{
    bool *is_on = target;
    *is_on = strcmp(text, "on") == 0;
    return *is_on || strcmp(text, "off") == 0 || et_fail(error, "on or off");
}

static bool parse_dscps(void *target, const char *text, et_error *error)
{
    et_sim_settings *settings = target;
    uint64_t dscp;
    settings->dscp_count = 0;
    while (settings->dscp_count < ET_SIM_MAX_DSCPS && et_scan_count(&text, &dscp) && dscp < 64) {
        settings->dscps[settings->dscp_count++] = (uint8_t)dscp;
        if (!*text)
            return true;
        if (*text++ != ',')
            break;
    }
    return et_fail(error, "up to %d values from 0 to 63, written like 0,46", ET_SIM_MAX_DSCPS);
}

/* The command's description lists the options, as a line for each would not fit a screen. */
static et_operands parse(const et_command *command, request *asked, et_sim_settings *settings,
                         int argc, char **argv)
{
    et_sim_path_settings *path = &settings->path;
    et_sim_end_settings *ends = &settings->ends;
    int direction = (int)path->hiccup.direction;
    int arq = (int)path->radio.arq;
    int tcp = (int)ends->tcp;
    int timer = (int)ends->timer;
    const et_option options[] = {
        {"output", "PREFIX", "write PREFIX.{sender,receiver}.{pcap,truth}", .letter = 'o',
         .text = &asked->prefix},
        {"preset", "NAME", "start from figure3 ... figure7 of the Eifel paper",
         .choice = &asked->figure, .choices = figures, .given = &asked->has_preset},
        {"rate", "RATE", .parse = parse_rate, .target = &path->rate},
        {"delay", "TIME", .duration = &path->delay},
        {"queue", "N", .parse = parse_count, .target = &path->queue},
        {"loss", "CHANCE", .parse = parse_chance, .target = &path->loss},
        {"ack-loss", "CHANCE", .parse = parse_chance, .target = &path->ack_loss},
        {"duplication", "CHANCE", .parse = parse_chance, .target = &path->duplication},
        {"hiccup", "TIME", .duration = &path->hiccup.length},
        {"hiccup-at", "TIME", .duration = &path->hiccup.start, .given = &asked->places_hiccup},
        {"hiccup-direction", "WAY", .choice = &direction, .choices = directions,
         .given = &asked->places_hiccup},
        {"reorder", "N", .parse = parse_count, .target = &path->reorder.length},
        {"reorder-at", "TIME", .duration = &path->reorder.start,
         .given = &asked->places_reordering},
        {"reorder-chance", "CHANCE", .parse = parse_chance, .target = &path->reorder.chance},
        {"frame-errors", "CHANCE", .parse = parse_chance, .target = &path->radio.frame_errors},
        {"frame-size", "SIZE", .parse = parse_size, .target = &path->radio.frame_size},
        {"arq", "MODE", .choice = &arq, .choices = arqs},
        {"arq-delay", "TIME", .duration = &path->radio.arq_delay},
        {"dscp", "LIST", .parse = parse_dscps, .target = settings},
        {"tcp", "NAME", .choice = &tcp, .choices = tcps},
        {"timer", "NAME", .choice = &timer, .choices = timers},
        {"min-rto", "TIME", .duration = &ends->min_rto},
        {"granularity", "TIME", .duration = &ends->granularity},
        {"timestamps", "on|off", .parse = parse_switch, .target = &ends->timestamps},
        {"sack", "on|off", .parse = parse_switch, .target = &ends->sack},
        {"dsack", "on|off", .parse = parse_switch, .target = &ends->dsack,
         .given = &asked->has_dsack},
        {"xmit", "on|off", .parse = parse_switch, .target = &ends->xmit},
        {"eifel", "on|off", .parse = parse_switch, .target = &ends->eifel},
        {"segment-size", "SIZE", .parse = parse_size, .target = &ends->segment_size},
        {"window", "SIZE", .parse = parse_size, .target = &ends->window},
        {"initial-window", "N", .parse = parse_count, .target = &ends->initial_window},
        {"ssthresh", "N", .parse = parse_count, .target = &ends->ssthresh},
        {"delayed-ack", "TIME", .duration = &ends->delayed_ack},
        {"discard", "CHANCE", .parse = parse_chance, .target = &ends->discard},
        {"flows", "N", .parse = parse_count, .target = &settings->flows},
        {"stagger", "TIME", .duration = &settings->stagger},
        {"bytes", "SIZE", .parse = parse_size, .target = &settings->bytes,
         .given = &asked->has_bytes},
        {"duration", "TIME", .duration = &settings->duration},
        {"snap-length", "SIZE", .parse = parse_size, .target = &settings->snap_length},
        {"seed", "N", .count = &settings->seed},
    };
    const et_operands operands = et_options_parse(command, options, ET_COUNT(options), argc, argv);
    path->hiccup.direction = (et_sim_hiccup_direction)direction;
    path->radio.arq = (et_sim_arq)arq;
    ends->tcp = (et_sim_tcp)tcp;
    ends->timer = (et_sim_timer_kind)timer;
    return operands;
}

static bool check_request(const request *asked, const et_sim_settings *settings, et_error *error)
{
    if (!asked->prefix)
        return et_fail(error, "name the files to write with -o PREFIX");
    const char *slash = strrchr(asked->prefix, '/');
    if (!*(slash ? slash + 1 : asked->prefix) || strcmp(asked->prefix, "-") == 0)
        return et_fail(error,
                       "-o takes the start of the four files' names, such as 'run', not '%s'",
                       asked->prefix);
    if (asked->places_hiccup && settings->path.hiccup.length == 0)
        return et_fail(error, "the hiccup has no length; add --hiccup TIME");
    if (asked->places_reordering && settings->path.reorder.length == 0)
        return et_fail(error, "--reorder-at needs a reordering length; add --reorder N");
    if (asked->has_dsack && settings->ends.dsack && !settings->ends.sack)
        return et_fail(error, "--dsack on needs --sack on");
    return et_sim_settings_check(settings, error);
}

const char *et_simulate_parse(const et_command *command, et_sim_settings *settings, int argc,
                              char **argv)
{
    request asked = {0};
    *settings = et_sim_defaults();
    const et_operands operands = parse(command, &asked, settings, argc, argv);
    if (operands.count > 0)
        et_exit_usage(command, "simulate takes only options, not '%s'", operands.items[0]);
    /* The other options change the preset, wherever it stands among them. */
    if (asked.has_preset) {
        *settings = et_sim_preset((et_sim_figure)asked.figure);
        optind = 0;
        parse(command, &asked, settings, argc, argv);
    }
    if (settings->duration > 0 && !asked.has_bytes)
        settings->bytes = 0;
    et_error error;
    if (!check_request(&asked, settings, &error))
        et_exit_usage(command, "%s", error.message);
    return asked.prefix;
}
