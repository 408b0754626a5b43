#include "framing.h"

static const double time_margin = 0.025;
static const double height_margin = 0.05;
static const double least_duration = 1e-5;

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
    if (!zoom->has_episode && !zoom->has_from && !zoom->has_to)
        return true;

    et_interval *x = &figure->main.x;
    if (!et_interval_is_empty(focus))
        *x = (et_interval){fmax(focus.low, all.low), fmin(focus.high, all.high)};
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
