/* Sequence numbers over time, after the trace plots in Ludwig and Katz's Eifel paper. */
#include "framing.h"
#include "sequence_marks.h"
#include "story.h"

enum {
    LEAST_BYTES = 4,
    SPARSE_SEGMENTS = 120, /* so few can be told apart in a plot of the whole flow */
};

/* How much of the whole flow's width and height an episode needs, to be readable there. */
static const double sparse_share = 0.05;
static const double dense_share = 0.33;

/* The most bytes outstanding within `x`; without ACKs, the largest segment. */
static int64_t largest_flight(const et_end *end, et_side sender, et_span x)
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
        if (et_span_holds(x, et_end_x(end, packet->time)) && (is_data || highest_ack != NULL))
            flight = et_max(flight,
                            highest_ack != NULL ? sent - highest_ack->ack : et_range_length(range));
        if (et_packet_answers(packet, sender) &&
            (highest_ack == NULL || packet->ack > highest_ack->ack))
            highest_ack = packet;
    }
    return flight;
}

static void frame_panel(const et_figure *figure, const et_ends *ends,
                        const et_plot_overlay *overlay, et_panel *panel)
{
    if (ends->other.trace != NULL && overlay->has_offset)
        panel->raise = (double)overlay->offset;
    else if (ends->other.trace != NULL)
        panel->raise = et_round_up(
            (double)largest_flight(et_ends_sender(ends), ends->subject->sender, panel->x) + 1);
    et_frame_height(figure, panel, LEAST_BYTES);
}

/* Adds a panel on the episode, if the whole flow is too dense to show it. */
static void magnify(et_figure *figure, const et_ends *ends, const et_plot_overlay *overlay,
                    const et_episode *episode)
{
    const et_panel *whole = &figure->overview;
    et_span x = et_subject_episode_span(ends->subject, episode, ends->first.zero);
    et_panel detail = {.x = {fmax(x.low, whole->x.low), fmin(x.high, whole->x.high)}};
    frame_panel(figure, ends, overlay, &detail);
    bool is_sparse = figure->series[ET_LAYER_DATA].marks.count <= SPARSE_SEGMENTS;
    double readable_share = is_sparse ? sparse_share : dense_share;
    if (et_span_length(detail.x) >= readable_share * et_span_length(whole->x) &&
        et_span_length(detail.y) >= readable_share * et_span_length(whole->y))
        return;
    figure->main = detail;
    figure->main.heading = et_subject_episode_phrase(ends->subject, episode);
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
    et_phrase_append(&figure->subtitle, " The receiver's trace is raised by %s bytes",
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
