/* Sequence numbers over time, after the trace plots in Ludwig and Katz's Eifel paper. */
#include "framing.h"
#include "sequence_marks.h"
#include "silence.h"
#include "story.h"
#include "strips.h"
#include "walk.h"

enum {
    LEAST_BYTES = 1,
    SPARSE_SEGMENTS = 120, /* so few can be told apart in a plot of the whole flow */
    SOLID_SEGMENTS = 5000, /* so many merge into lines */
    OPENING_PACKETS = 150,
};

/* How much of the whole flow's width and height an episode needs, to be readable there. */
static const double sparse_share = 0.05;
static const double dense_share = 0.33;

static const double least_raise_share = 0.04;
static const double broken_margin = 0.08;

typedef struct {
    double flight; /* the most bytes outstanding; without ACKs, the largest segment */
    et_interval windows;
} load;

static load load_within(const et_ends *ends, et_interval x)
{
    const et_end *end = et_ends_sender(ends);
    load found = {1, ET_INTERVAL_EMPTY};
    for (et_trace_walk walk = et_walk_of(end->trace, ends->subject->sender); et_walk_next(&walk);) {
        if (!et_interval_holds(x, et_end_x(end, walk.packet->time)))
            continue;
        found.flight = fmax(found.flight,
                            (double)(walk.has_ack ? walk.sent - walk.acked : walk.packet->length));
        if (walk.step == ET_WALK_ACK)
            et_interval_include(&found.windows, walk.packet->window);
    }
    return found;
}

/* How far below its own ACKs the receiver's trace reaches, with copies of what it has. */
static double depth_within(const et_ends *ends, et_interval x)
{
    const et_end *end = ends->first.is_raised ? &ends->first : &ends->other;
    int64_t depth = 0;
    for (et_trace_walk walk = et_walk_of(end->trace, ends->subject->sender); et_walk_next(&walk);)
        if (walk.step == ET_WALK_DATA && et_interval_holds(x, et_end_x(end, walk.packet->time)))
            depth = et_max(depth, walk.acked - walk.packet->seq);
    return (double)depth;
}

/* Above the flight, and no less than a share of the panel, where a small flight would vanish. */
static double usual_raise(const et_figure *figure, double flight, et_interval x)
{
    et_interval bytes = et_figure_y_extent(figure, &(et_panel){.x = x});
    return et_round_up(fmax(flight + 1, et_interval_length(bytes) * least_raise_share));
}

static void frame_panel(const et_figure *figure, const et_ends *ends,
                        const et_plot_overlay *overlay, et_panel *panel)
{
    if (ends->other.trace != NULL) {
        const load shown = load_within(ends, panel->x);
        panel->raise = overlay->has_offset ? (double)overlay->offset
                                           : usual_raise(figure, shown.flight, panel->x);
        /* The window must not run through the receiver's trace, which lies this far up. */
        const et_interval taken = {panel->raise - depth_within(ends, panel->x),
                                   panel->raise + shown.flight};
        panel->hides[ET_LAYER_WINDOW] = et_interval_meets(shown.windows, taken);
    }
    et_frame_height(figure, panel, LEAST_BYTES);
}

/*
 * Adds a panel on the focus if it is too small to read in the whole flow, or on its opening if it
 * is itself as dense as the whole. Returns the time that the main panel is about.
 */
static et_interval magnify(et_figure *figure, const et_ends *ends, const et_plot_overlay *overlay,
                           const et_focus *focus)
{
    const et_panel *whole = &figure->overview;
    et_interval x = focus->x;
    et_panel detail = {.x = et_frame_focus(figure, x), .heading = focus->heading};
    frame_panel(figure, ends, overlay, &detail);
    double share = fmin(et_interval_length(detail.x) / et_interval_length(whole->x),
                        et_interval_length(detail.y) / et_interval_length(whole->y));
    size_t segments = figure->series[ET_LAYER_DATA].marks.count;
    if (share >= (segments <= SPARSE_SEGMENTS ? sparse_share : dense_share)) {
        if (segments < SOLID_SEGMENTS)
            return ET_INTERVAL_EMPTY;
        x = et_time_around(ends->first.trace, focus->frame, 0, OPENING_PACKETS, ends->first.zero);
        detail.x = et_frame_focus(figure, x);
        et_phrase_append(&detail.heading, "; its start");
    }
    figure->main = detail;
    figure->overview_place = ET_OVERVIEW_BESIDE;
    figure->overview.heading = et_phrase_of("Whole flow");
    return x;
}

static void describe(et_figure *figure, const et_ends *ends)
{
    const et_plot_subject *subject = ends->subject;
    et_subject_name(subject, figure);
    if (subject->is_part)
        et_phrase_append(&figure->subtitle, "In this part of the flow: ");
    et_append_verdict_counts(figure, "retransmission");
    if (et_direction_has(&subject->flow->directions[subject->sender], ET_ANOMALY_ONE_WAY))
        et_phrase_append(&figure->subtitle, " The capture holds no ACKs.");
    if (ends->other.trace == NULL)
        return;
    et_phrase_append(&figure->subtitle, "\nThe receiver's trace is raised by %s bytes",
                     et_text_count((uint64_t)figure->main.raise).text);
    if (figure->overview_place == ET_OVERVIEW_BESIDE &&
        figure->overview.raise != figure->main.raise)
        et_phrase_append(&figure->subtitle, " (%s in the whole flow)",
                         et_text_count((uint64_t)figure->overview.raise).text);
    et_phrase_append(&figure->subtitle, "%s.",
                     ends->is_aligned_on_syn ? "" : ", on an estimated common clock");
}

/* Sets the main panel, and `focus` to what its arrows are about. */
static bool frame_main(et_figure *figure, const et_ends *ends, const et_plot_options *options,
                       et_focus *focus, et_error *error)
{
    et_plot_zoom on_axis = options->zoom;
    on_axis.from -= on_axis.is_from_by_clock ? ends->first.zero : 0;
    on_axis.to -= on_axis.is_to_by_clock ? ends->first.zero : 0;
    const et_plot_zoom *zoom = &on_axis;
    if (!et_focus_on_zoom(focus, ends->subject, zoom, ends->first.zero, error) ||
        !et_frame_time(figure, zoom, focus->x,
                       ends->subject->is_part ? "Part of the flow" : "Whole flow", error))
        return false;
    figure->main.heading = focus->heading;
    frame_panel(figure, ends, &options->overlay, &figure->overview);

    bool has_times = zoom->has_from || zoom->has_to;
    et_interval x = focus->x;
    if (et_interval_is_empty(x)) {
        *focus = et_focus_on_worst(ends->subject, ends->first.zero, figure->main.x);
        if (!has_times && !options->is_single && options->panels == 0 &&
            !et_interval_is_empty(focus->x))
            x = magnify(figure, ends, &options->overlay, focus);
    }
    /* Times that the user gives are drawn to scale. */
    if (!has_times)
        (void)et_break_silences(figure, &figure->main,
                                et_interval_is_empty(x) ? et_figure_x_extent(figure) : x,
                                broken_margin);
    frame_panel(figure, ends, &options->overlay, &figure->main);
    return true;
}

et_figure *et_plot_sequence(const et_plot_subject *subject, const et_plot_options *options,
                            et_error *error)
{
    et_figure *figure = et_figure_new(error);
    if (figure == NULL)
        return NULL;
    et_ends ends = et_ends_of(subject, options->overlay.alignment);
    figure->name = et_panel_name(ET_PANEL_SEQUENCE);
    figure->x_title = ends.is_aligned_on_syn ? "Time since the SYN" : ET_CAPTURE_TIME_TITLE;
    figure->calendar =
        (et_calendar){options->is_time_of_day, subject->source.start + ends.first.zero};
    figure->y_title = "Sequence number";
    figure->y_scale = ET_SCALE_BYTES;
    et_add_sequence_marks(figure, &ends, &options->mark);
    et_focus focus;
    if (!frame_main(figure, &ends, options, &focus, error)) {
        et_figure_free(figure);
        return NULL;
    }
    et_shade_mark(figure, &options->mark);
    et_tell_story(figure, &ends, &focus);
    describe(figure, &ends);
    return et_stack_strips(figure, &ends, options, error);
}
