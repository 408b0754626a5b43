/* Round trips under the RTO and the timer of RFC 6298, with the timeouts that the sender took. */
#include "framing.h"
#include "subject.h"

#include <inttypes.h>

/* The axis is logarithmic if it reaches this many times the mean round trip. */
static const double widest_linear_ratio = 12;
static const double least_decades = 1;

static void add_duration(et_figure *figure, et_layer layer, et_time time, et_time duration)
{
    et_figure_add(figure, layer, et_time_seconds(time),
                  et_time_seconds(et_max(duration, ET_MICROSECOND)), 0);
}

static void add_replay(et_figure *figure, const et_replay *replay)
{
    for (size_t i = 0; i < replay->points.count; i++) {
        const et_timer_point *point = &replay->points.items[i];
        add_duration(figure, ET_LAYER_ROUND_TRIP, point->time, point->rtt);
        add_duration(figure, ET_LAYER_RTO, point->time, point->rto);
        add_duration(figure, ET_LAYER_TIMER, point->time, point->timer);
    }
    for (size_t i = 0; i < replay->timeouts.count; i++)
        add_duration(figure, ET_LAYER_EXPIRY, replay->timeouts.items[i].time,
                     replay->timeouts.items[i].timer);
}

/* The time since the original or, if the capture lacks that, since the sender last sent data. */
static et_time waited(const et_trace *trace, const et_retransmission *resent)
{
    const et_packet *original = et_trace_find(trace, resent->original_frame);
    if (original != NULL)
        return resent->time - original->time;
    const et_packet *packet = et_trace_find(trace, resent->frame);
    while (packet != NULL && packet > trace->items) {
        packet--;
        if (packet->from == resent->from && packet->role != ET_ROLE_CONTROL)
            return resent->time - packet->time;
    }
    return resent->time - trace->items[0].time;
}

static void add_timeouts(et_figure *figure, const et_plot_subject *subject)
{
    const et_flow *flow = subject->flow;
    for (size_t i = 0; i < flow->retransmissions.count; i++) {
        const et_retransmission *resent = &flow->retransmissions.items[i];
        if (resent->from != subject->sender || resent->trigger != ET_TRIGGER_TIMEOUT)
            continue;
        et_verdict verdict = subject->judgements->retransmissions[i].verdict;
        add_duration(figure, et_verdict_layer(verdict), resent->time, waited(&flow->trace, resent));
    }
    figure->series[ET_LAYER_SPURIOUS].label = "spurious timeout";
    figure->series[ET_LAYER_GENUINE].label = "genuine timeout";
    figure->series[ET_LAYER_UNKNOWN].label = "timeout, verdict unknown";
    et_append_verdict_counts(figure, "timeout");
}

static void make_logarithmic(et_figure *figure)
{
    figure->y_scale = ET_SCALE_LOG_DURATION;
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++) {
        et_series *series = &figure->series[layer];
        if (et_layer_style(layer)->depth != ET_DEPTH_BAND)
            for (size_t i = 0; i < series->marks.count; i++)
                series->marks.items[i].y = log10(series->marks.items[i].y);
    }
}

/* A linear axis starts at zero, so that the gap to the timer is seen in proportion. */
static void frame_heights(et_figure *figure, const et_rtt *rtt)
{
    et_interval extent = et_figure_y_extent(figure, &figure->main);
    figure->y_scale = ET_SCALE_DURATION;
    bool is_linear =
        extent.high * (double)rtt->samples <= et_time_seconds(rtt->sum) * widest_linear_ratio;
    if (!is_linear)
        make_logarithmic(figure);
    et_panel *panels[] = {&figure->main, &figure->overview};
    for (size_t i = 0; i < ET_COUNT(panels); i++) {
        et_frame_height(figure, panels[i],
                        is_linear ? et_time_seconds(ET_MICROSECOND) : least_decades);
        if (is_linear)
            panels[i]->y = (et_interval){0, panels[i]->y.high * 1.04};
    }
}

static bool fill(et_figure *figure, const et_plot_subject *subject, const et_plot_zoom *zoom,
                 const et_timer_options *options, et_error *error)
{
    const et_flow *flow = subject->flow;
    et_timer_view view = et_timer_view_of(&flow->directions[subject->sender]);
    if (!et_timer_view_allows_replay(view))
        return et_fail(error, "cannot replay the %s's timer in flow %" PRIu64 ": %s",
                       et_side_name(subject->sender), flow->id, et_timer_view_caveat(view));
    et_replay replay;
    if (!et_replay_init(&replay, flow, subject->judgements, subject->sender, ET_TIMER_RFC6298,
                        options, error))
        return false;
    add_replay(figure, &replay);
    et_replay_free(&replay);

    et_subject_name(subject, figure);
    add_timeouts(figure, subject);
    et_phrase_append(
        &figure->subtitle,
        "\nThe RTO and the timer are estimates: RFC 6298 replayed, with a minimum of %s",
        et_text_duration(options->min_rto).text);
    if (view != ET_VIEW_FULL)
        et_phrase_append(&figure->subtitle, "; %s", et_timer_view_caveat(view));
    et_phrase_append(&figure->subtitle, ".");
    et_subject_shade_episodes(subject, 0, figure);
    figure->x_title = ET_CAPTURE_TIME_TITLE;
    figure->y_title = "Time since the segment was sent";
    if (!et_subject_frame_time(subject, zoom, 0, figure, error))
        return false;
    frame_heights(figure, &flow->directions[subject->sender].rtt);
    return true;
}

et_figure *et_plot_timer(const et_plot_subject *subject, const et_plot_zoom *zoom,
                         const et_timer_options *options, et_error *error)
{
    et_figure *figure = et_figure_new(error);
    if (figure != NULL && fill(figure, subject, zoom, options, error))
        return figure;
    et_figure_free(figure);
    return NULL;
}
