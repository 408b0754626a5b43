#include "layout_bands.h"

enum {
    SPACING = 4,
    NAME_ROUNDS = 8, /* each takes bands half as long as the one before */
};

static bool has_row(const et_layout *layout, const et_figure *figure, const et_panel *panel,
                    bool is_named)
{
    if (!is_named && (layout->is_bare || layout->is_small))
        return false;
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++) {
        const et_style *style = et_layer_style(layer);
        if (style->depth == ET_DEPTH_BAND && style->is_named == is_named &&
            et_figure_shows(figure, panel, layer))
            return true;
    }
    return false;
}

int et_layout_band_rows(const et_layout *layout, const et_figure *figure, const et_panel *panel)
{
    return has_row(layout, figure, panel, false) + has_row(layout, figure, panel, true);
}

/* The labels from `first` on make one row, whose lower edge is at `bottom`. */
typedef struct {
    et_typesetter *text;
    const et_viewport *view;
    size_t first;
    double bottom;
} row;

/* `anchor` is the share of the label's width that lies left of `x`. Fails if the place is taken. */
static bool add_label(const row *self, et_word name, double x, double anchor)
{
    et_box frame = self->view->box;
    double width =
        fmin(et_typeset_width(self->text, ET_FONT_SMALL, name.text), et_box_width(frame));
    et_point at = {et_clamp(x - anchor * width, frame.left, frame.right - width), self->bottom};
    et_label label = et_typeset_label(self->text, ET_FONT_SMALL, name.text, et_box_width(frame), at,
                                      (et_label_anchor){0, 1});
    for (size_t i = self->first; i < self->text->labels.count; i++)
        if (et_box_overlaps(et_box_grow(label.box, SPACING), self->text->labels.items[i].box))
            return false;
    et_typeset_add(self->text, label);
    return true;
}

/* On the page; empty if the band is out of view. */
static et_interval place_of(const et_viewport *view, const et_mark *band)
{
    if (!et_interval_meets(view->x, (et_interval){band->x, band->x + band->reach}))
        return ET_INTERVAL_EMPTY;
    return (et_interval){et_view_x(view, fmax(band->x, view->x.low)),
                         et_view_x(view, fmin(band->x + band->reach, view->x.high))};
}

/* Over their middles, or none of them if they do not all fit. */
static bool number_bands(const row *self, const et_figure *figure, const char *noun)
{
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++) {
        const et_series *bands = &figure->series[layer];
        if (et_layer_style(layer)->depth != ET_DEPTH_BAND || et_layer_style(layer)->is_named)
            continue;
        for (const et_mark *band = bands->marks.items; band != et_series_end(bands); band++) {
            et_interval x = place_of(self->view, band);
            if (!et_interval_is_empty(x) &&
                !add_label(
                    self, et_text_word("%s%s", noun, et_figure_band_name(figure, layer, band).text),
                    (x.low + x.high) / 2, 0.5)) {
                self->text->labels.count = self->first;
                return false;
            }
        }
    }
    return true;
}

/* From where they begin. The longest go first, and those that then find no room go without. */
static void name_bands(const row *self, const et_figure *figure, et_layer layer)
{
    const et_series *bands = &figure->series[layer];
    double longest = 0;
    for (const et_mark *band = bands->marks.items; band != et_series_end(bands); band++)
        if (!et_interval_is_empty(place_of(self->view, band)))
            longest = fmax(longest, band->reach);
    for (int round = 0; round < NAME_ROUNDS; round++) {
        for (const et_mark *band = bands->marks.items; band != et_series_end(bands); band++) {
            et_interval x = place_of(self->view, band);
            if (!et_interval_is_empty(x) && band->reach >= ldexp(longest, -round))
                (void)add_label(self, et_figure_band_name(figure, layer, band), x.low, 0);
        }
    }
}

void et_layout_band_names(et_layout *layout, const et_figure *figure, const et_panel *panel,
                          const et_viewport *view)
{
    row next = {&layout->text, view, layout->text.labels.count, view->box.top - 1};
    if (has_row(layout, figure, panel, true)) {
        for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++)
            if (et_layer_style(layer)->is_named)
                name_bands(&next, figure, layer);
        next.first = layout->text.labels.count;
        next.bottom -= et_font_line_height(ET_FONT_SMALL);
    }
    if (has_row(layout, figure, panel, false) && !number_bands(&next, figure, "episode "))
        (void)number_bands(&next, figure, "");
}
