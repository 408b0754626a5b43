#include "figure.h"

#include <stdlib.h>

et_figure *et_figure_new(et_error *error)
{
    et_figure *figure = calloc(1, sizeof *figure);
    if (figure == NULL)
        (void)et_fail_memory(error);
    return figure;
}

static void free_own(et_figure *figure)
{
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++)
        free(figure->series[layer].marks.items);
    free(figure->band_names.items);
    free(figure);
}

void et_figure_free(et_figure *figure)
{
    if (figure == NULL)
        return;
    for (size_t i = 0; i < figure->strip_count; i++)
        free_own(figure->strips[i]);
    free_own(figure);
}

void et_figure_add(et_figure *figure, et_layer layer, double x, double y, double reach)
{
    et_mark *mark = ET_ARRAY_PUSH(&figure->series[layer].marks);
    if (mark == NULL)
        figure->is_out_of_memory = true;
    else
        *mark = (et_mark){x, y, reach};
}

void et_figure_add_named(et_figure *figure, et_layer layer, et_interval x, et_word name)
{
    et_word *slot = ET_ARRAY_PUSH(&figure->band_names);
    if (slot == NULL) {
        figure->is_out_of_memory = true;
        return;
    }
    *slot = name;
    et_figure_add(figure, layer, x.low, (double)(figure->band_names.count - 1),
                  et_interval_length(x));
}

et_word et_figure_band_name(const et_figure *figure, et_layer layer, const et_mark *band)
{
    return et_layer_style(layer)->is_named ? figure->band_names.items[(size_t)band->y]
                                           : et_text_word("%.0f", band->y);
}

const char *et_figure_caption(const et_figure *figure, size_t index)
{
    return index < figure->callout_count ? figure->callouts[index].caption.text : NULL;
}

const char *et_figure_label(const et_figure *figure, et_layer layer, bool is_short)
{
    const et_style *style = et_layer_style(layer);
    if (is_short && style->short_label != NULL)
        return style->short_label;
    const char *own = figure->series[layer].label.text;
    return own[0] != '\0' ? own : style->label;
}

bool et_figure_reaches_right(const et_figure *figure, et_layer layer)
{
    const et_style *style = et_layer_style(layer);
    return figure->y_scale == ET_SCALE_ROWS || style->is_span || style->depth == ET_DEPTH_BAND;
}

typedef struct {
    et_interval x;
    et_interval y;
} extent;

/* What one mark covers, with its tread of the staircase. */
static extent mark_extent(const et_figure *figure, et_layer layer, size_t index, double raise)
{
    const et_series *series = &figure->series[layer];
    const et_style *style = et_layer_style(layer);
    const et_mark *mark = &series->marks.items[index];
    double y = mark->y + (series->is_raised ? raise : 0);
    extent covered = {{mark->x, mark->x}, {y, y}};
    if (et_figure_reaches_right(figure, layer))
        covered.x.high += mark->reach;
    else
        covered.y.high += mark->reach;
    if (style->depth == ET_DEPTH_BAND)
        covered.y = ET_INTERVAL_ALL;
    if (style->line_width > 0 && index + 1 < series->marks.count)
        et_interval_include(&covered.x, mark[1].x);
    return covered;
}

et_interval et_figure_x_extent(const et_figure *figure)
{
    et_interval x = ET_INTERVAL_EMPTY;
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++) {
        for (size_t i = 0; i < figure->series[layer].marks.count; i++) {
            extent covered = mark_extent(figure, layer, i, 0);
            et_interval_include(&x, covered.x.low);
            et_interval_include(&x, covered.x.high);
        }
    }
    return x;
}

et_interval et_figure_y_extent(const et_figure *figure, const et_panel *panel)
{
    et_interval y = ET_INTERVAL_EMPTY;
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++) {
        const et_style *style = et_layer_style(layer);
        if (style->is_unfitted || style->depth == ET_DEPTH_BAND)
            continue;
        for (size_t i = 0; i < figure->series[layer].marks.count; i++) {
            extent covered = mark_extent(figure, layer, i, panel->raise);
            if (et_interval_meets(covered.x, panel->x)) {
                et_interval_include(&y, covered.y.low);
                et_interval_include(&y, covered.y.high);
            }
        }
    }
    return y;
}

bool et_figure_shows(const et_figure *figure, const et_panel *panel, et_layer layer)
{
    for (size_t i = 0; !panel->hides[layer] && i < figure->series[layer].marks.count; i++) {
        extent covered = mark_extent(figure, layer, i, panel->raise);
        if (et_interval_meets(covered.x, panel->x) && et_interval_meets(covered.y, panel->y))
            return true;
    }
    return false;
}
