#include "strips.h"

#include "framing.h"
#include "walk.h"

enum {
    GOODPUT_BINS = 100, /* at most, across the panel */
    WIDEST_WINDOW = 4,  /* times the largest flight; a wider one runs off the panel */
};

void et_add_rtt_samples(et_figure *figure, const et_end *end, et_side sender)
{
    for (et_trace_walk walk = et_walk_of(end->trace, sender); et_walk_next(&walk);)
        if (walk.step == ET_WALK_ACK && walk.packet->rtt > 0)
            et_figure_add(figure, ET_LAYER_RTT, et_end_x(end, walk.packet->time),
                          et_time_seconds(walk.packet->rtt), 0);
}

static void fill_rtt(et_figure *strip, const et_plot_subject *subject, const et_end *end)
{
    et_add_rtt_samples(strip, end, subject->sender);
    const et_direction *direction = &subject->flow->directions[subject->sender];
    if (et_interval_is_empty(et_figure_y_extent(strip, &strip->main)))
        strip->main.heading = et_phrase_of("no RTT sample");
    else if (subject->pairing == NULL && direction->vantage != ET_VANTAGE_SENDER)
        strip->main.heading = et_phrase_of("from the capture point to the receiver and back");
    et_frame_durations(strip, &direction->rtt);
}

static void frame_from_zero(et_figure *strip, double top)
{
    top = fmax(top, 1);
    strip->main.y = (et_interval){top * -0.04, top * 1.08};
}

/* The flight is SND.MAX less SND.UNA, which is what the receive window limits. */
static void fill_flight(et_figure *strip, const et_plot_subject *subject, const et_end *end)
{
    bool has_window = subject->flow->directions[et_side_other(subject->sender)].knows_window_scale;
    et_interval windows = ET_INTERVAL_EMPTY;
    double window = -1;
    et_trace_walk walk = et_walk_of(end->trace, subject->sender);
    while (et_walk_next(&walk)) {
        double x = et_end_x(end, walk.packet->time);
        if (!walk.has_ack || (walk.step != ET_WALK_DATA && walk.step != ET_WALK_ACK))
            continue;
        if (walk.step == ET_WALK_ACK)
            window = walk.packet->window;
        if (walk.step == ET_WALK_ACK && window == 0)
            et_figure_add(strip, ET_LAYER_ZERO_WINDOW, x, 0, 0);
        et_figure_add(strip, ET_LAYER_FLIGHT, x, (double)et_max(0, walk.sent - walk.acked), 0);
        if (has_window)
            et_figure_add(strip, ET_LAYER_WINDOW, x, window, 0);
        if (has_window && et_interval_holds(strip->main.x, x))
            et_interval_include(&windows, window);
    }
    double flight = et_figure_y_extent(strip, &strip->main).high;
    bool fits = windows.high <= flight * WIDEST_WINDOW;
    frame_from_zero(strip, fits ? fmax(flight, windows.high) : flight);
    if (!walk.has_ack || !has_window)
        strip->main.heading = et_phrase_of(walk.has_ack ? "window scale unknown" : "no ACKs");
    else if (!fits && !et_interval_is_empty(windows))
        strip->main.heading =
            et_phrase_of("receive window %s to %s", et_text_bytes((uint64_t)windows.low).text,
                         et_text_bytes((uint64_t)windows.high).text);
}

static void add_bin(et_figure *strip, double bin, double width, int64_t bytes, bool is_followed)
{
    et_figure_add(strip, ET_LAYER_GOODPUT, bin * width, 8 * (double)bytes / width, 0);
    if (!is_followed)
        et_figure_add(strip, ET_LAYER_GOODPUT, (bin + 1) * width, 0, 0);
}

/* Newly acknowledged bytes, in bins no shorter than the RTT: ACKs come in bursts within one. */
static void fill_goodput(et_figure *strip, const et_plot_subject *subject, const et_end *end)
{
    const et_rtt *rtt = &subject->flow->directions[subject->sender].rtt;
    double shown = et_unbroken_length(strip->main.x, &strip->main.breaks);
    double round_trip = et_time_seconds(rtt->min);
    double width = et_round_up(fmax(fmax(shown / GOODPUT_BINS, fmin(round_trip, shown / 8)), 1e-6));
    double bin = -INFINITY;
    int64_t bytes = 0;
    et_trace_walk walk = et_walk_of(end->trace, subject->sender);
    while (et_walk_next(&walk)) {
        double now = floor(et_end_x(end, walk.packet->time) / width);
        if (now > bin) {
            if (isfinite(bin) && walk.has_ack)
                add_bin(strip, bin, width, bytes, now == bin + 1);
            bin = now;
            bytes = 0;
        }
        bytes += (walk.packet->flags & ET_TCP_SYN) ? 0 : walk.news;
    }
    if (walk.has_ack)
        add_bin(strip, bin, width, bytes, false);
    strip->main.heading = walk.has_ack
                              ? et_phrase_of("goodput over each %s",
                                             et_text_duration(llround(width * ET_SECOND)).text)
                              : et_phrase_of("no ACKs");
    frame_from_zero(strip, et_figure_y_extent(strip, &strip->main).high);
}

static const struct {
    const char *name;
    const char *title;
    et_scale scale;
    void (*fill)(et_figure *strip, const et_plot_subject *subject, const et_end *end);
} kinds[ET_PANEL_COUNT] = {
    [ET_PANEL_SEQUENCE] = {.name = "sequence"},
    [ET_PANEL_RTT] = {"rtt", "RTT", ET_SCALE_DURATION, fill_rtt},
    [ET_PANEL_FLIGHT] = {"flight", "In flight", ET_SCALE_BYTES, fill_flight},
    [ET_PANEL_GOODPUT] = {"goodput", "Goodput", ET_SCALE_RATE, fill_goodput},
};

const char *et_panel_name(et_panel_kind kind)
{
    return kinds[kind].name;
}

static et_figure *new_strip(const et_figure *sequence, const et_ends *ends, et_panel_kind kind,
                            et_error *error)
{
    et_figure *strip = et_figure_new(error);
    if (strip == NULL)
        return NULL;
    strip->is_strip = true;
    strip->title = sequence->title;
    strip->subtitle = sequence->subtitle;
    strip->x_title = sequence->x_title;
    strip->calendar = sequence->calendar;
    strip->name = kinds[kind].name;
    strip->y_title = kinds[kind].title;
    strip->y_scale = kinds[kind].scale;
    strip->main = (et_panel){.x = sequence->main.x, .breaks = sequence->main.breaks};
    kinds[kind].fill(strip, ends->subject, et_ends_sender(ends));
    et_subject_shade(ends->subject, ends->first.zero, strip);
    return strip;
}

et_figure *et_stack_strips(et_figure *sequence, const et_ends *ends, const et_plot_options *options,
                           et_error *error)
{
    bool keeps_sequence = options->panels == 0 || (options->panels & 1U << ET_PANEL_SEQUENCE);
    et_figure *top = keeps_sequence ? sequence : NULL;
    for (et_panel_kind kind = ET_PANEL_RTT; kind < ET_PANEL_COUNT; kind++) {
        if ((options->panels & 1U << kind) == 0)
            continue;
        et_figure *strip = new_strip(sequence, ends, kind, error);
        if (strip == NULL) {
            et_figure_free(top);
            top = NULL;
            break;
        }
        et_shade_mark(strip, &options->mark);
        if (top == NULL)
            top = strip;
        else
            top->strips[top->strip_count++] = strip;
    }
    if (!keeps_sequence)
        et_figure_free(sequence);
    return top;
}
