#include "layout_panels.h"

#include "layout_axes.h"
#include "layout_notes.h"

#include <stdlib.h>

enum {
    PANEL_GAP = 24,
    INSET_MARGIN = 8,
    INSET_PADDING = 5,
    INSET_TRIES = 12,
    LEAST_ZOOM_WIDTH = 5,
    TIME_AXIS_HEIGHT = 44,
};

static const double overview_share = 0.4;
static const double strip_weight = 0.42; /* of its height, where a sequence plot has 1 */
static const double inset_share = 0.26;
static const double headroom_step = 0.1;

static bool thin_layers(const et_layout *layout, const et_figure *figure, const et_panel *panel,
                        bool is_inset, et_panel_layout *placed)
{
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++) {
        et_shapes_free(&placed->shapes[layer]);
        if (!layout->is_in_legend[layer] || panel->hides[layer] ||
            (is_inset && !et_layer_style(layer)->is_in_inset))
            continue;
        et_viewport view = placed->view;
        double raise = et_panel_raise(panel, figure->series[layer].is_raised);
        view.y = (et_interval){view.y.low - raise, view.y.high - raise};
        if (!et_thin(figure, layer, &view, 1 / layout->scale, &placed->shapes[layer]))
            return false;
    }
    return true;
}

static bool place_main(et_layout *layout, const et_figure *figure, const et_panel *panel,
                       et_panel_place place, et_clearing *clearing)
{
    if (!et_layout_axes(layout, figure, panel, place, &layout->main) ||
        !thin_layers(layout, figure, panel, false, &layout->main) ||
        !et_clearing_init(clearing, layout->main.view.box))
        return false;
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++)
        if (et_layer_style(layer)->depth != ET_DEPTH_BAND)
            et_clearing_add(clearing, &layout->main.shapes[layer], et_layer_style(layer));
    et_layout_row_names(layout, figure, clearing);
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
static bool place_main_with_inset(et_layout *layout, const et_figure *figure, et_panel_place place,
                                  et_clearing *clearing)
{
    et_panel panel = figure->main;
    size_t label_count = layout->text.labels.count;
    for (int try = 1;; try++) {
        if (!place_main(layout, figure, &panel, place, clearing))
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
    layout->overview.view = (et_viewport){figure->overview.x, figure->overview.y, .box = inside};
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
    return et_layout_axes(layout, figure, &figure->overview, (et_panel_place){.area = first},
                          &layout->overview) &&
           thin_layers(layout, figure, &figure->overview, false, &layout->overview) &&
           place_main(layout, figure, &figure->main, (et_panel_place){.area = second}, clearing);
}

/* Never so narrow that it cannot be found. */
static et_box zoom_band(const et_viewport *overview, const et_panel *zoomed)
{
    et_interval x = {et_view_x(overview, zoomed->x.low), et_view_x(overview, zoomed->x.high)};
    x = et_interval_pad(x, 0, LEAST_ZOOM_WIDTH);
    et_box frame = overview->box;
    return (et_box){fmax(x.low, frame.left), frame.top, fmin(x.high, frame.right), frame.bottom};
}

/* The place of a panel in the stack, where the main one is 0 and the strips follow. */
static et_panel_place stack_place(const et_figure *figure, et_box area, size_t index, double left)
{
    double first = figure->is_strip ? strip_weight * 1.2 : 1;
    double unit = (et_box_height(area) - TIME_AXIS_HEIGHT) /
                  (first + strip_weight * (double)figure->strip_count);
    et_panel_place place = {area, left, index > 0, index < figure->strip_count};
    double end = area.top + (first + strip_weight * (double)index) * unit;
    if (place.is_under)
        place.area.top = end - strip_weight * unit;
    if (place.is_over)
        place.area.bottom = end;
    return place;
}

/* Moves `left` to the rightmost of their frames' left edges. */
static bool place_strip_axes(et_layout *layout, const et_figure *figure, et_box area, double *left)
{
    for (size_t i = 0; i < figure->strip_count; i++) {
        const et_figure *strip = figure->strips[i];
        if (!et_layout_axes(layout, strip, &strip->main, stack_place(figure, area, i + 1, *left),
                            &layout->strips[i]))
            return false;
        *left = layout->strips[i].view.box.left;
    }
    return true;
}

/* The strips' axes are set twice: the first time only to learn how wide their labels are. */
static bool place_stack(et_layout *layout, const et_figure *figure, et_box area,
                        et_clearing *clearing)
{
    size_t label_count = layout->text.labels.count;
    double left = 0;
    if (!place_strip_axes(layout, figure, area, &left))
        return false;
    layout->text.labels.count = label_count;
    et_panel_place top = stack_place(figure, area, 0, left);
    bool ok = layout->overview_place == ET_OVERVIEW_INSET
                  ? place_main_with_inset(layout, figure, top, clearing)
                  : place_main(layout, figure, &figure->main, top, clearing);
    left = layout->main.view.box.left;
    ok = ok && place_strip_axes(layout, figure, area, &left);
    for (size_t i = 0; ok && i < figure->strip_count; i++)
        ok = thin_layers(layout, figure->strips[i], &figure->strips[i]->main, false,
                         &layout->strips[i]);
    return ok;
}

bool et_layout_panels(et_layout *layout, const et_figure *figure, et_box area)
{
    et_clearing clearing = {0};
    bool ok = layout->overview_place == ET_OVERVIEW_BESIDE
                  ? place_both(layout, figure, area, &clearing)
                  : place_stack(layout, figure, area, &clearing);
    if (ok && layout->overview_place != ET_OVERVIEW_NONE)
        layout->zoom = zoom_band(&layout->overview.view, &figure->main);
    if (ok) {
        et_layout_break_names(layout, &clearing);
        et_layout_arrows(layout, figure, &clearing);
    }
    free(clearing.cells);
    return ok;
}
