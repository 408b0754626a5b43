#include "eifeltrace/sim/settings.h"
#include "eifeltrace/base/array.h"
#include <math.h>

#define DAY (86400 * ET_SECOND)

enum {
    MAX_SEGMENTS = 10000000,
    MAX_WINDOW_SEGMENTS = 50000,
};

et_sim_settings et_sim_defaults(void)
{
    return (et_sim_settings){
        .path = {.rate = 1000000,
                 .delay = 20 * ET_MILLISECOND,
                 .queue = 50,
                 .hiccup.start = ET_SECOND,
                 .reorder.start = ET_SECOND,
                 .radio = {.frame_size = 128, .arq_delay = 40 * ET_MILLISECOND}},
        .ends = {.tcp = ET_SIM_NEWRENO,
                 .segment_size = 1448,
                 .window = 65535,
                 .initial_window = 3,
                 .min_rto = ET_SECOND,
                 .granularity = ET_MILLISECOND,
                 .delayed_ack = 40 * ET_MILLISECOND,
                 .timestamps = true,
                 .sack = true,
                 .dsack = true},
        .flows = 1,
        .bytes = 1000000,
        .stagger = 2 * ET_SECOND,
        .dscp_count = 1,
        .snap_length = 128,
        .seed = 1,
    };
}

static bool check_ranges(const et_sim_settings *settings, et_error *error)
{
    const et_sim_path_settings *path = &settings->path;
    const et_sim_end_settings *ends = &settings->ends;
    const struct {
        const char *option;
        int64_t value, low, high;
        const char *range;
    } limits[] = {
        {"rate", path->rate, 100, INT64_C(100000000000), "100 to 100G"},
        {"delay", path->delay, 0, 60 * ET_SECOND, "0s to 60s"},
        {"queue", path->queue, 0, 1000000, "0 to 1000000"},
        {"hiccup", path->hiccup.length, 0, 600 * ET_SECOND, "0s to 600s"},
        {"hiccup-at", path->hiccup.start, 0, DAY, "0s to 86400s"},
        {"reorder", path->reorder.length, 0, 10000, "0 to 10000"},
        {"reorder-at", path->reorder.start, 0, DAY, "0s to 86400s"},
        {"frame-size", path->radio.frame_size, 16, 65535, "16 to 65535"},
        {"arq-delay", path->radio.arq_delay, 0, 60 * ET_SECOND, "0s to 60s"},
        {"segment-size", ends->segment_size, 1, 65000, "1 to 65000"},
        {"window", ends->window, 1, 1000000000, "1 to 1G"},
        {"initial-window", ends->initial_window, 1, 1000, "1 to 1000"},
        {"ssthresh", ends->ssthresh, 0, 1000000, "0 to 1000000"},
        {"min-rto", ends->min_rto, ET_MILLISECOND, 60 * ET_SECOND, "1ms to 60s"},
        {"granularity", ends->granularity, ET_MICROSECOND, ET_SECOND, "1us to 1s"},
        {"delayed-ack", ends->delayed_ack, 0, 500 * ET_MILLISECOND, "0s to 500ms"},
        {"flows", settings->flows, 1, 10000, "1 to 10000"},
        {"bytes", settings->bytes, 0, INT64_C(1000000000000), "0 to 1000G"},
        {"duration", settings->duration, 0, DAY, "0s to 86400s"},
        {"stagger", settings->stagger, 0, DAY, "0s to 86400s"},
        {"dscp", (int64_t)settings->dscp_count, 1, ET_SIM_MAX_DSCPS, "1 to 16 values"},
        {"snap-length", settings->snap_length, 0, 262144, "0 to 262144"},
    };
    for (size_t i = 0; i < ET_COUNT(limits); i++)
        if (limits[i].value < limits[i].low || limits[i].value > limits[i].high)
            return et_fail(error, "--%s takes %s", limits[i].option, limits[i].range);
    return true;
}

static bool check_path(const et_sim_path_settings *path, et_error *error)
{
    const char *fatal = path->loss >= 1                 ? "loss"
                        : path->ack_loss >= 1           ? "ack-loss"
                        : path->radio.frame_errors >= 1 ? "frame-errors"
                                                        : NULL;
    if (fatal)
        return et_fail(error, "--%s 100%% lets no packet through; give a lower chance", fatal);
    if (path->reorder.chance > 0 && path->reorder.length == 0)
        return et_fail(error, "--reorder-chance needs a reordering length; add --reorder N");
    return true;
}

static bool check_ends(const et_sim_end_settings *ends, et_error *error)
{
    if (ends->discard >= 1)
        return et_fail(error, "--discard 100%% lets no data through; give a lower chance");
    if (ends->window < ends->segment_size)
        return et_fail(error, "the window holds no whole segment; raise --window or lower "
                              "--segment-size");
    if (ends->window / ends->segment_size > MAX_WINDOW_SEGMENTS)
        return et_fail(error,
                       "the window holds over %d segments; lower --window or raise "
                       "--segment-size",
                       MAX_WINDOW_SEGMENTS);
    if (ends->eifel && !ends->timestamps && !ends->xmit)
        return et_fail(error, "the Eifel response needs a way to detect; turn on --timestamps or "
                              "--xmit");
    return true;
}

static bool check_amount(const et_sim_settings *settings, et_error *error)
{
    if (settings->bytes == 0 && settings->duration == 0)
        return et_fail(error, "the transfer would never end; give --bytes or --duration");
    double bytes = settings->bytes ? (double)(settings->bytes * settings->flows) : INFINITY;
    if (settings->duration)
        bytes = fmin(bytes, (double)settings->path.rate / 8 * et_time_seconds(settings->duration));
    if (bytes / (double)settings->ends.segment_size > MAX_SEGMENTS)
        return et_fail(error, "that is over %d segments; lower --bytes, --duration or --flows",
                       MAX_SEGMENTS);
    return true;
}

bool et_sim_settings_check(const et_sim_settings *settings, et_error *error)
{
    return check_ranges(settings, error) && check_path(&settings->path, error) &&
           check_ends(&settings->ends, error) && check_amount(settings, error);
}
