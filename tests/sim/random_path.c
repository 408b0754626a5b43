#include "random_path.h"
#include "../../src/sim/dice.h"
#include "eifeltrace/base/text.h"
#include <string.h>

typedef struct {
    random_path made;
    et_sim_dice dice;
} maker;

static void note(maker *self, const char *option, const char *value)
{
    char *command = self->made.command;
    const size_t length = strlen(command);
    (void)snprintf(command + length, sizeof self->made.command - length, " --%s %s", option, value);
}

static bool one_in(maker *self, int64_t count)
{
    return et_sim_dice_between(&self->dice, 0, count) == 0;
}

/* Small values are as likely as large ones: each doubling has the same chance. */
static int64_t draw(maker *self, const char *option, int64_t low, int doublings, const char *unit)
{
    const int64_t start = low << et_sim_dice_between(&self->dice, 0, doublings);
    const int64_t value = et_sim_dice_between(&self->dice, start, 2 * start);
    note(self, option, et_text_word("%lld%s", (long long)value, unit).text);
    return value;
}

static int64_t amount(maker *self, const char *option, int64_t low, int doublings)
{
    return draw(self, option, low, doublings, "");
}

static et_time span(maker *self, const char *option, int64_t low_ms, int doublings)
{
    return draw(self, option, low_ms, doublings, "ms") * ET_MILLISECOND;
}

static double percent(maker *self, const char *option, int doublings)
{
    return (double)draw(self, option, 1, doublings, "%") / 100;
}

static int choice(maker *self, const char *option, const char *const *names, int64_t count)
{
    const int64_t index = et_sim_dice_between(&self->dice, 0, count);
    note(self, option, names[index]);
    return (int)index;
}

static bool toggle(maker *self, const char *option, bool is_on)
{
    note(self, option, is_on ? "on" : "off");
    return is_on;
}

static void choose_faults(maker *self, et_sim_path_settings *path)
{
    static const char *const directions[] = {"data", "acks", "both"};
    static const char *const arqs[] = {"off", "reliable", "adaptive"};
    if (one_in(self, 2))
        path->loss = percent(self, "loss", 4);
    if (one_in(self, 3))
        path->ack_loss = percent(self, "ack-loss", 5);
    if (one_in(self, 5))
        path->duplication = percent(self, "duplication", 4);
    if (one_in(self, 2)) {
        path->hiccup.length = span(self, "hiccup", 500, 4);
        path->hiccup.start = span(self, "hiccup-at", 50, 5);
        path->hiccup.direction =
            (et_sim_hiccup_direction)choice(self, "hiccup-direction", directions, 3);
    }
    if (one_in(self, 3)) {
        path->reorder.length = amount(self, "reorder", 2, 3);
        path->reorder.start = span(self, "reorder-at", 20, 5);
        path->reorder.chance = percent(self, "reorder-chance", 3);
    }
    if (one_in(self, 5)) {
        path->radio.frame_errors = percent(self, "frame-errors", 3);
        path->radio.frame_size = amount(self, "frame-size", 400, 2);
        path->radio.arq = (et_sim_arq)choice(self, "arq", arqs, 3);
        path->radio.arq_delay = span(self, "arq-delay", 20, 5);
    }
}

static void choose_ends(maker *self, et_sim_end_settings *ends)
{
    static const char *const tcps[] = {"reno", "newreno"};
    static const char *const timers[] = {"rfc6298", "wb-rto"};
    ends->tcp = (et_sim_tcp)choice(self, "tcp", tcps, 2);
    ends->segment_size = amount(self, "segment-size", 365, 2);
    ends->window = amount(self, "window", 6000, 5);
    ends->min_rto = span(self, "min-rto", 60, 4);
    ends->timestamps = toggle(self, "timestamps", !one_in(self, 3));
    ends->sack = toggle(self, "sack", !one_in(self, 3));
    ends->dsack = toggle(self, "dsack", ends->sack && !one_in(self, 3));
    ends->xmit = toggle(self, "xmit", one_in(self, 6));
    ends->eifel = toggle(self, "eifel", (ends->timestamps || ends->xmit) && one_in(self, 3));
    if (one_in(self, 4))
        ends->timer = (et_sim_timer_kind)choice(self, "timer", timers, 2);
    if (one_in(self, 4))
        ends->granularity = span(self, "granularity", 2, 8);
    if (one_in(self, 3)) {
        ends->delayed_ack = 0;
        note(self, "delayed-ack", "0");
    } else {
        ends->delayed_ack = span(self, "delayed-ack", 25, 3);
    }
}

random_path random_path_make(uint64_t seed)
{
    maker self = {{et_sim_defaults(), "eifeltrace simulate -o run --dscp 0,46"},
                  et_sim_dice_init(seed, UINT32_MAX)};
    et_sim_settings *settings = &self.made.settings;
    settings->dscps[1] = 46;
    settings->dscp_count = 2;
    settings->seed = seed;
    note(&self, "seed", et_text_word("%llu", (unsigned long long)seed).text);
    settings->bytes = amount(&self, "bytes", 40000, 2);
    if (one_in(&self, 4))
        settings->flows = amount(&self, "flows", 2, 1);
    settings->path.rate = amount(&self, "rate", 60000, 8);
    settings->path.delay = span(&self, "delay", 1, 8);
    settings->path.queue = amount(&self, "queue", 4, 6);
    choose_faults(&self, &settings->path);
    choose_ends(&self, &settings->ends);
    if (one_in(&self, 5))
        settings->ends.discard = percent(&self, "discard", 3);
    /* Long enough to be inferred and paired in parts. */
    if (one_in(&self, 10))
        settings->bytes = amount(&self, "bytes", 600000, 1);
    return self.made;
}
