/* Sequence numbers over time, after the trace plots in Ludwig and Katz's Eifel paper. */
#include "framing.h"
#include "sequence_marks.h"
#include "story.h"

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

/* The most bytes outstanding within `x`; without ACKs, the largest segment. */
static int64_t largest_flight(const et_end *end, et_side sender, et_interval x)
{
    int64_t flight = 1;
    et_seq sent = INT32_MIN;
    const et_packet *highest_ack = NULL;
    for (size_t i = 0; i < end->trace->count; i++) {
        const et_packet *packet = &end->trace->items[i];
        et_range range = et_packet_range(packet);
        bool is_data = packet->from == sender && !et_range_is_empty(range);
        if (is_data)
            sent = et_max(sent, range.end);
        if (et_interval_holds(x, et_end_x(end, packet->time)) && (is_data || highest_ack != NULL))
            flight = et_max(flight,
                            highest_ack != NULL ? sent - highest_ack->ack : et_range_length(range));
        if (et_packet_answers(packet, sender) &&
            (highest_ack == NULL || packet->ack > highest_ack->ack))
            highest_ack = packet;
    }
    return flight;
}

/* Above the flight, and no less than a share of the panel, where a small flight would vanish. */
static double usual_raise(const et_figure *figure, const et_ends *ends, et_interval x)
{
    int64_t flight = largest_flight(et_ends_sender(ends), ends->subject->sender, x);
    et_interval bytes = et_figure_y_extent(figure, &(et_panel){.x = x});
    return et_round_up(fmax((double)flight + 1, et_interval_length(bytes) * least_raise_share));
}

static void frame_panel(const et_figure *figure, const et_ends *ends,
                        const et_plot_overlay *overlay, et_panel *panel)
{
    if (ends->other.trace != NULL)
        panel->raise =
            overlay->has_offset ? (double)overlay->offset : usual_raise(figure, ends, panel->x);
    et_frame_height(figure, panel, LEAST_BYTES);
}

/* The time of the packets around the one that opens the episode. */
static et_interval opening_span(const et_ends *ends, const et_episode *episode)
{
    const et_trace *trace = ends->first.trace;
    uint64_t frame = ends->subject->flow->retransmissions.items[episode->opener].frame;
    const et_packet *opener = et_trace_find(trace, frame);
    size_t index = opener != NULL ? (size_t)(opener - trace->items) : 0;
    et_interval x = ET_INTERVAL_EMPTY;
    for (size_t i = index; i < trace->count && i < index + OPENING_PACKETS; i++)
        et_interval_include(&x, et_end_x(&ends->first, trace->items[i].time));
    return et_interval_pad(x, 0.1, 1e-5);
}

/*
 * Adds a panel on the episode if it is too small to read in the whole flow, or on its opening if
 * it is itself as dense as the whole.
 */
static void magnify(et_figure *figure, const et_ends *ends, const et_plot_overlay *overlay,
                    const et_episode *episode)
{
    const et_panel *whole = &figure->overview;
    et_interval x = et_subject_episode_span(ends->subject, episode, ends->first.zero);
    et_panel detail = {.x = {fmax(x.low, whole->x.low), fmin(x.high, whole->x.high)},
                       .heading = et_subject_episode_phrase(ends->subject, episode)};
    frame_panel(figure, ends, overlay, &detail);
    double share = fmin(et_interval_length(detail.x) / et_interval_length(whole->x),
                        et_interval_length(detail.y) / et_interval_length(whole->y));
    size_t segments = figure->series[ET_LAYER_DATA].marks.count;
    if (share >= (segments <= SPARSE_SEGMENTS ? sparse_share : dense_share)) {
        if (segments < SOLID_SEGMENTS)
            return;
        detail.x = opening_span(ends, episode);
        frame_panel(figure, ends, overlay, &detail);
        et_phrase_append(&detail.heading, "; its start");
    }
    figure->main = detail;
    figure->overview_place = ET_OVERVIEW_BESIDE;
    figure->overview.heading = et_phrase_of("Whole flow");
}

static void describe(et_figure *figure, const et_ends *ends)
{
    const et_plot_subject *subject = ends->subject;
    et_subject_name(subject, figure);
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

static bool fill(et_figure *figure, const et_ends *ends, const et_plot_zoom *zoom,
                 const et_plot_overlay *overlay, et_error *error)
{
    const et_plot_subject *subject = ends->subject;
    et_time zero = ends->first.zero;
    figure->x_title = ends->is_aligned_on_syn ? "Time since the SYN" : ET_CAPTURE_TIME_TITLE;
    figure->y_title = "Sequence number";
    figure->y_scale = ET_SCALE_BYTES;
    et_add_sequence_marks(figure, ends);
    if (!et_subject_frame_time(subject, zoom, zero, figure, error))
        return false;
    frame_panel(figure, ends, overlay, &figure->main);
    frame_panel(figure, ends, overlay, &figure->overview);

    const et_episode *episode = et_subject_episode(subject, zoom, zero, figure->main.x);
    if (episode != NULL) {
        if (figure->overview_place == ET_OVERVIEW_NONE)
            magnify(figure, ends, overlay, episode);
        et_tell_story(figure, ends, et_subject_protagonist(subject, episode));
    }
    describe(figure, ends);
    return true;
}

et_figure *et_plot_sequence(const et_plot_subject *subject, const et_plot_zoom *zoom,
                            const et_plot_overlay *overlay, et_error *error)
{
    et_figure *figure = et_figure_new(error);
    et_ends ends = et_ends_of(subject, overlay->alignment);
    if (figure != NULL && fill(figure, &ends, zoom, overlay, error))
        return figure;
    et_figure_free(figure);
    return NULL;
}
