#include "layout_panels.h"

#include "layout_axes.h"

#include <stdlib.h>

enum {
    PANEL_GAP = 24,
    INSET_MARGIN = 8,
    INSET_PADDING = 5,
    INSET_TRIES = 12,
    LEAST_ZOOM_SIDE = 9,
    NAMED_ROW_HEIGHT = 26,
};

static const double overview_share = 0.4;
static const double inset_share = 0.26;
static const double headroom_step = 0.1;

static bool thin_layers(const et_layout *layout, const et_figure *figure, const et_panel *panel,
                        bool is_inset, et_panel_layout *placed)
{
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++) {
        et_shapes_free(&placed->shapes[layer]);
        if (!layout->is_in_legend[layer] || (is_inset && !et_layer_style(layer)->is_in_inset))
            continue;
        et_view view = placed->view;
        double raise = et_panel_raise(panel, figure->series[layer].is_raised);
        view.y = (et_interval){view.y.low - raise, view.y.high - raise};
        if (!et_thin(figure, layer, &view, 1 / layout->scale, &placed->shapes[layer]))
            return false;
    }
    return true;
}

/* Writes each row's name over its line, if all have names and are that far apart. */
static void name_rows(et_layout *layout, const et_figure *figure, et_clearing *clearing)
{
    const et_view *view = &layout->main.view;
    if (figure->y_scale != ET_SCALE_ROWS || view->y.low <= -ET_MAX_NAMED_ROWS ||
        et_view_y(view, 0) - et_view_y(view, 1) < NAMED_ROW_HEIGHT)
        return;
    for (int row = 0; row < ET_MAX_NAMED_ROWS; row++) {
        et_point at = {view->box.left + INSET_MARGIN, et_view_y(view, -row) - 6};
        et_label label = et_typeset_label(&layout->text, ET_FONT_SMALL, figure->row_names[row].text,
                                          et_box_width(view->box) - 2 * INSET_MARGIN, at,
                                          (et_label_anchor){0, 1});
        if (label.phrase.text[0] != '\0' && et_box_covers(view->box, label.box)) {
            et_typeset_add(&layout->text, label);
            et_clearing_fill(clearing, label.box, ET_INK_TEXT);
        }
    }
}

static bool place_main(et_layout *layout, const et_figure *figure, const et_panel *panel,
                       et_box area, et_clearing *clearing)
{
    et_layout_axes(&layout->text, figure, panel, area, &layout->main);
    if (!thin_layers(layout, figure, panel, false, &layout->main) ||
        !et_clearing_init(clearing, layout->main.view.box))
        return false;
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++)
        if (et_layer_style(layer)->depth != ET_DEPTH_BAND)
            et_clearing_add(clearing, &layout->main.shapes[layer], et_layer_style(layer));
    name_rows(layout, figure, clearing);
    return true;
}

/* Sets `inset` to the emptiest corner, and returns the heaviest ink that it hides. */
static int choose_corner(const et_clearing *clearing, et_box *inset)
{
    et_box room = et_box_grow(clearing->box, -INSET_MARGIN);
    double height = et_clamp(et_box_height(room) * inset_share, 56, 170);
    double width = et_clamp(et_box_width(room) * inset_share, 170, 280);
    const et_point corners[] = {{room.left, room.top},
                                {room.right - width, room.bottom - height},
                                {room.right - width, room.top},
                                {room.left, room.bottom - height}};
    int lightest = ET_INK_TEXT + 1;
    for (size_t i = 0; i < ET_COUNT(corners); i++) {
        et_box box = {corners[i].x, corners[i].y, corners[i].x + width, corners[i].y + height};
        int ink = et_clearing_heaviest(clearing, et_box_grow(box, INSET_PADDING));
        if (ink < lightest) {
            lightest = ink;
            *inset = box;
        }
    }
    return lightest;
}

/* Adds headroom above the data until a corner is free. */
static bool place_main_with_inset(et_layout *layout, const et_figure *figure, et_box area,
                                  et_clearing *clearing)
{
    et_panel panel = figure->main;
    size_t label_count = layout->text.labels.count;
    for (int try = 1;; try++) {
        if (!place_main(layout, figure, &panel, area, clearing))
            return false;
        if (choose_corner(clearing, &layout->inset) <= ET_INK_FAINT || try == INSET_TRIES)
            break;
        panel.y.high += et_interval_length(panel.y) * headroom_step;
        layout->text.labels.count = label_count;
        free(clearing->cells);
        clearing->cells = NULL;
    }
    et_clearing_fill(clearing, layout->inset, ET_INK_TEXT);

    et_box inside = et_box_grow(layout->inset, -INSET_PADDING);
    inside.top +=
        et_typeset_paragraph(&layout->text, ET_FONT_SMALL, figure->overview.heading.text,
                             (et_point){inside.left, inside.top - 2}, et_box_width(inside), 1);
    layout->overview.view = (et_view){figure->overview.x, figure->overview.y, inside};
    return thin_layers(layout, figure, &figure->overview, true, &layout->overview);
}

/* Side by side, or one above the other on a tall page. */
static bool place_both(et_layout *layout, const et_figure *figure, et_box area,
                       et_clearing *clearing)
{
    et_box first = area;
    et_box second = area;
    if (et_box_width(area) > et_box_height(area) * 1.2) {
        first.right = area.left + et_box_width(area) * overview_share;
        second.left = first.right + PANEL_GAP;
    } else {
        first.bottom = area.top + et_box_height(area) * overview_share;
        second.top = first.bottom + PANEL_GAP / 2.0;
    }
    et_layout_axes(&layout->text, figure, &figure->overview, first, &layout->overview);
    return thin_layers(layout, figure, &figure->overview, false, &layout->overview) &&
           place_main(layout, figure, &figure->main, second, clearing);
}

/* Never so small that it cannot be found. */
static et_box zoom_box(const et_view *overview, const et_panel *zoomed)
{
    et_interval x = {et_view_x(overview, zoomed->x.low), et_view_x(overview, zoomed->x.high)};
    et_interval y = {et_view_y(overview, zoomed->y.high), et_view_y(overview, zoomed->y.low)};
    x = et_interval_pad(x, 0, LEAST_ZOOM_SIDE);
    y = et_interval_pad(y, 0, LEAST_ZOOM_SIDE);
    return et_box_between(et_box_clamp(overview->box, (et_point){x.low, y.low}),
                          et_box_clamp(overview->box, (et_point){x.high, y.high}));
}

void et_layout_badge(et_layout *layout, size_t index, et_point center)
{
    et_typeset_add(&layout->text,
                   et_typeset_label(&layout->text, ET_FONT_BADGE, et_text_count(index + 1).text,
                                    INFINITY, center, ET_ANCHOR_CENTER));
}

static void place_arrows(et_layout *layout, const et_figure *figure, et_clearing *clearing)
{
    for (size_t i = 0; i < figure->callout_count; i++) {
        const et_callout *callout = &figure->callouts[i];
        double y = callout->target.y + et_panel_raise(&figure->main, callout->is_raised);
        layout->arrows[i].to = et_view_point(&layout->main.view, callout->target.x, y);
        et_clearing_fill(clearing, et_box_around(layout->arrows[i].to, 4), ET_INK_ARROW);
    }
    for (size_t i = 0; i < figure->callout_count; i++) {
        layout->arrows[i].from = et_clearing_place_badge(clearing, layout->arrows[i].to);
        et_layout_badge(layout, i, layout->arrows[i].from);
    }
}

bool et_layout_panels(et_layout *layout, const et_figure *figure, et_box area)
{
    et_clearing clearing = {0};
    bool ok = false;
    switch (figure->overview_place) {
    case ET_OVERVIEW_NONE:
        ok = place_main(layout, figure, &figure->main, area, &clearing);
        break;
    case ET_OVERVIEW_INSET:
        ok = place_main_with_inset(layout, figure, area, &clearing);
        break;
    case ET_OVERVIEW_BESIDE:
        ok = place_both(layout, figure, area, &clearing);
        break;
    }
    if (ok && figure->overview_place != ET_OVERVIEW_NONE)
        layout->zoom = zoom_box(&layout->overview.view, &figure->main);
    if (ok)
        place_arrows(layout, figure, &clearing);
    free(clearing.cells);
    return ok;
}
