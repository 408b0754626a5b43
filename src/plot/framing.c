#include "framing.h"

static const double time_margin = 0.025;
static const double focus_margin = 0.2;
static const double height_margin = 0.05;
static const double least_duration = 1e-5;

/* An axis of durations is logarithmic if it reaches this many times the mean RTT. */
static const double widest_linear_ratio = 12;
static const double least_decades = 1;

static et_word seconds_text(double seconds, et_interval whole)
{
    int decimals = (int)et_clamp(3 - ceil(log10(fmax(et_interval_length(whole), 1e-6))), 0, 6);
    return et_text_word("%.*f", decimals, seconds);
}

/* A staircase that only passes through does not count. */
static bool has_mark_in(const et_figure *figure, et_interval x)
{
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++) {
        const et_series *series = &figure->series[layer];
        for (size_t i = 0; i < series->marks.count; i++) {
            const et_mark *mark = &series->marks.items[i];
            double reach = figure->y_scale == ET_SCALE_ROWS ? mark->reach : 0;
            if (et_interval_meets(x, (et_interval){mark->x, mark->x + reach}))
                return true;
        }
    }
    return false;
}

et_interval et_frame_focus(const et_figure *figure, et_interval focus)
{
    et_interval x = et_interval_pad(focus, focus_margin, least_duration);
    return (et_interval){fmax(x.low, figure->overview.x.low),
                         fmin(x.high, figure->overview.x.high)};
}

bool et_frame_time(et_figure *figure, const et_plot_zoom *zoom, et_interval focus,
                   const char *whole, et_error *error)
{
    et_interval extent = et_figure_x_extent(figure);
    if (et_interval_is_empty(extent))
        return et_fail(error, "there is nothing to plot in this direction; try the other "
                              "--direction, or another --flow");
    et_interval all = et_interval_pad(extent, time_margin, least_duration);
    figure->overview.x = all;
    figure->main.x = all;
    if (et_interval_is_empty(focus) && !zoom->has_from && !zoom->has_to)
        return true;

    et_interval *x = &figure->main.x;
    if (!et_interval_is_empty(focus))
        *x = et_frame_focus(figure, focus);
    if (zoom->has_from)
        x->low = et_time_seconds(zoom->from);
    if (zoom->has_to)
        x->high = et_time_seconds(zoom->to);
    et_word first = seconds_text(extent.low, extent);
    et_word last = seconds_text(extent.high, extent);
    if (x->low >= x->high || !has_mark_in(figure, *x))
        return et_fail(error,
                       "there is nothing to plot in that time range: the whole plot runs from %s "
                       "to %s s; change --from or --to",
                       first.text, last.text);
    if (x->low > extent.low || x->high < extent.high)
        figure->overview_place = ET_OVERVIEW_INSET;
    figure->overview.heading = et_phrase_of("%s, %s to %s s", whole, first.text, last.text);
    return true;
}

void et_frame_height(const et_figure *figure, et_panel *panel, double least)
{
    et_interval extent = et_figure_y_extent(figure, panel);
    if (et_interval_is_empty(extent))
        extent = (et_interval){0, least};
    panel->y = et_interval_pad(extent, height_margin, least);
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

void et_frame_durations(et_figure *figure, const et_rtt *rtt)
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
