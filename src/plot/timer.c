/* The timeouts that the sender took, over its RTT samples and a replay of RFC 6298. */
#include "focus.h"
#include "framing.h"
#include "strips.h"

#include <inttypes.h>

/* Whether the step doubles `rto`, and a sample undoes that before even `rto` could run out. */
static bool is_idle_backoff(const et_timer_history *history, size_t index, et_time rto)
{
    const et_timer_step *steps = history->steps.items;
    for (size_t i = index; i < history->steps.count && steps[i].time - steps[index].time < rto; i++)
        if (steps[i].rto <= rto || steps[i].rto % rto != 0)
            return i > index;
    return false;
}

/* Backoff that changes nothing would only put a spike on the line at each loss. */
static void add_replay(et_figure *figure, const et_timer_history *history)
{
    et_time drawn = 0;
    for (size_t i = 0; i < history->steps.count; i++) {
        const et_timer_step *step = &history->steps.items[i];
        if (!is_idle_backoff(history, i, drawn))
            drawn = step->rto;
        et_add_duration(figure, ET_LAYER_RTO, step->time, drawn);
        if (step->is_needless)
            et_add_duration(figure, ET_LAYER_EXPIRY, step->time, step[-1].rto);
    }
}

static void add_history(et_figure *figure, const et_plot_subject *subject,
                        const et_timer_history *history)
{
    for (size_t i = 0; i < history->points.count; i++) {
        const et_timer_point *point = &history->points.items[i];
        if (!point->is_sample)
            et_add_duration(figure, ET_LAYER_ACK_WAIT, point->time, point->rtt);
    }
    add_replay(figure, history);
    for (size_t i = 0; i < history->observed.count; i++) {
        const et_observed_timeout *timeout = &history->observed.items[i];
        double rto = et_time_seconds(et_max(timeout->rto, ET_MICROSECOND));
        et_figure_add(figure, ET_LAYER_TIMER, et_time_seconds(timeout->time) - rto, rto, rto);
        et_add_duration(figure, et_verdict_layer(timeout->verdict), timeout->time, timeout->rto);
    }
    et_add_rtt_samples(figure, &(et_end){.trace = &subject->flow->trace}, subject->sender);
    figure->series[ET_LAYER_SPURIOUS].label = (et_word){"spurious timeout"};
    figure->series[ET_LAYER_GENUINE].label = (et_word){"genuine timeout"};
    figure->series[ET_LAYER_UNKNOWN].label = (et_word){"timeout, verdict unknown"};
}

static void describe(et_figure *figure, const et_plot_subject *subject,
                     const et_timer_options *timer, const et_timer_history *history)
{
    const char *source = "";
    if (timer->fits_min_rto)
        source =
            history->is_fitted ? ", fitted to the timeouts" : ", for want of timeouts to fit it to";
    et_subject_name(subject, figure);
    et_append_verdict_counts(figure, "timeout");
    et_phrase_append(&figure->subtitle, "\nThe replay is an estimate: %s",
                     et_timer_title(timer->kind));
    if (timer->kind == ET_TIMER_RFC6298)
        et_phrase_append(&figure->subtitle, " with a minimum of %s%s",
                         et_text_duration(history->min_rto).text, source);
    const char *caveat =
        et_timer_view_caveat(et_timer_view_of(&subject->flow->directions[subject->sender]));
    et_phrase_append(&figure->subtitle, "%s%s.", caveat ? "; " : "", caveat ? caveat : "");
}

static bool fill(et_figure *figure, const et_plot_subject *subject, const et_plot_options *options,
                 const et_timer_options *timer, et_error *error)
{
    const et_flow *flow = subject->flow;
    et_timer_view view = et_timer_view_of(&flow->directions[subject->sender]);
    if (!et_timer_view_allows_replay(view))
        return et_fail(error, "cannot replay the %s's timer in flow %" PRIu64 ": %s",
                       et_side_name(subject->sender), flow->id, et_timer_view_caveat(view));
    et_timer_history history;
    if (!et_timer_history_init(&history, flow, subject->judgements, subject->sender, timer, error))
        return false;
    add_history(figure, subject, &history);
    describe(figure, subject, timer, &history);
    et_timer_history_free(&history);

    et_subject_shade(subject, 0, figure);
    figure->name = "timer";
    figure->x_title = ET_CAPTURE_TIME_TITLE;
    figure->calendar = (et_calendar){options->is_time_of_day, subject->source.start};
    figure->y_title = "RTT and RTO";
    et_focus focus;
    if (!et_focus_on_zoom(&focus, subject, &options->zoom, 0, error) ||
        !et_frame_time(figure, &options->zoom, focus.x, "Whole flow", error))
        return false;
    figure->main.heading = focus.heading;
    et_frame_durations(figure, &flow->directions[subject->sender].rtt);
    et_shade_mark(figure, &options->mark);
    return true;
}

et_figure *et_plot_timer(const et_plot_subject *subject, const et_plot_options *options,
                         const et_timer_options *timer, et_error *error)
{
    et_figure *figure = et_figure_new(error);
    if (figure != NULL && fill(figure, subject, options, timer, error))
        return figure;
    et_figure_free(figure);
    return NULL;
}
