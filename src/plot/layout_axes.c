#include "layout_axes.h"

enum {
    GAP = 3,
    X_TICK_ROOM = 68,
    Y_TICK_ROOM = 38,
    LABEL_SPACING = 14,
};

static double widest_label(const et_typesetter *text, const et_ticks *ticks)
{
    double widest = 0;
    for (size_t i = 0; i < ticks->count; i++)
        widest = fmax(widest, et_typeset_width(text, ET_FONT_BODY, ticks->items[i].label.text));
    return widest;
}

/* As many as leave room between their labels, which grow long deep in a zoom. */
static et_ticks time_ticks(const et_typesetter *text, const et_view *view)
{
    double width = et_box_width(view->box);
    et_ticks ticks = et_axis_ticks(ET_SCALE_TIME, view->x, fmax(width / X_TICK_ROOM, 5));
    double room = widest_label(text, &ticks) + LABEL_SPACING;
    if (ticks.count > 1 &&
        et_view_x(view, ticks.items[1].value) - et_view_x(view, ticks.items[0].value) < room)
        return et_axis_ticks(ET_SCALE_TIME, view->x, width / room);
    return ticks;
}

/* Leaves off the name before it cuts the unit. */
static et_label axis_title(const et_typesetter *text, const char *name, const char *unit,
                           double room, et_point center)
{
    et_phrase title = et_phrase_of("%s", name);
    if (unit != NULL)
        et_phrase_append(&title, " (%s)", unit);
    if (unit != NULL && et_typeset_width(text, ET_FONT_BODY, title.text) > room)
        title = et_phrase_of("%s", unit);
    return et_typeset_label(text, ET_FONT_BODY, title.text, room, center, ET_ANCHOR_CENTER);
}

/* Narrows the frame if the label of its last tick would stick out too far. */
static void label_x_ticks(et_typesetter *text, et_panel_layout *placed)
{
    const et_ticks *ticks = &placed->x_ticks;
    et_box *frame = &placed->view.box;
    if (ticks->count > 0) {
        double end = et_view_x(&placed->view, ticks->items[ticks->count - 1].value) +
                     widest_label(text, ticks) / 2;
        frame->right -= fmax(0, end - frame->right - LABEL_SPACING / 2.0);
    }
    for (size_t i = 0; i < ticks->count; i++) {
        et_point at = {et_view_x(&placed->view, ticks->items[i].value),
                       frame->bottom + ET_TICK_LENGTH + GAP + 2};
        et_typeset_add(text, et_typeset_label(text, ET_FONT_BODY, ticks->items[i].label.text,
                                              INFINITY, at, (et_label_anchor){0.5, 0}));
    }
}

static void label_y_ticks(et_typesetter *text, const et_panel_layout *placed)
{
    for (size_t i = 0; i < placed->y_ticks.count; i++) {
        et_point at = {placed->view.box.left - ET_TICK_LENGTH - GAP,
                       et_view_y(&placed->view, placed->y_ticks.items[i].value)};
        et_typeset_add(text,
                       et_typeset_label(text, ET_FONT_BODY, placed->y_ticks.items[i].label.text,
                                        INFINITY, at, (et_label_anchor){1, 0.5}));
    }
}

static bool is_crowded(const et_typesetter *text, size_t first, et_box box)
{
    for (size_t i = first; i < text->labels.count; i++)
        if (et_box_overlaps(et_box_grow(box, 4), text->labels.items[i].box))
            return true;
    return false;
}

/* Numbers the bands above the frame, or none of them if they do not all fit. */
static void number_bands(et_typesetter *text, const et_figure *figure, const et_view *view)
{
    size_t first = text->labels.count;
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++) {
        const et_series *bands = &figure->series[layer];
        if (et_layer_style(layer)->depth != ET_DEPTH_BAND)
            continue;
        for (size_t i = 0; i < bands->marks.count; i++) {
            const et_mark *band = &bands->marks.items[i];
            if (!et_interval_meets(view->x, (et_interval){band->x, band->x + band->reach}))
                continue;
            double middle =
                (fmax(band->x, view->x.low) + fmin(band->x + band->reach, view->x.high)) / 2;
            et_word number = et_text_word("%.0f", band->y);
            double half = et_typeset_width(text, ET_FONT_SMALL, number.text) / 2;
            et_point at = {
                et_clamp(et_view_x(view, middle), view->box.left + half, view->box.right - half),
                view->box.top - 1};
            et_label label = et_typeset_label(text, ET_FONT_SMALL, number.text, INFINITY, at,
                                              (et_label_anchor){0.5, 1});
            if (is_crowded(text, first, label.box)) {
                text->labels.count = first;
                return;
            }
            et_typeset_add(text, label);
        }
    }
}

void et_layout_axes(et_typesetter *text, const et_figure *figure, const et_panel *panel,
                    et_box area, et_panel_layout *placed)
{
    double line = et_font_line_height(ET_FONT_BODY);
    et_box frame = area;
    frame.top += et_typeset_paragraph(text, ET_FONT_HEADING, panel->heading.text,
                                      (et_point){area.left, area.top}, et_box_width(area), 1);
    frame.top += et_font_line_height(ET_FONT_SMALL) + GAP;
    frame.bottom -= ET_TICK_LENGTH + 2 * (GAP + line) + 2;

    double height = et_box_height(frame);
    double steps = fmax(height / Y_TICK_ROOM, fmin(5, height / (line + 1)));
    placed->y_ticks = et_axis_ticks(figure->y_scale, panel->y, steps);
    frame.left += line + widest_label(text, &placed->y_ticks) + ET_TICK_LENGTH + 3 * GAP;
    placed->view = (et_view){panel->x, panel->y, frame};
    placed->x_ticks = time_ticks(text, &placed->view);

    et_point center = et_box_center(frame);
    et_typeset_add(text,
                   axis_title(text, figure->x_title, placed->x_ticks.unit, et_box_width(frame),
                              (et_point){center.x, area.bottom - line / 2}));
    et_typeset_add(
        text, et_label_turn(axis_title(text, figure->y_title, placed->y_ticks.unit, height + line,
                                       (et_point){area.left + line / 2, center.y})));
    label_x_ticks(text, placed);
    label_y_ticks(text, placed);
    number_bands(text, figure, &placed->view);
}
