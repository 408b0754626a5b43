#include "layout_axes.h"

#include "layout_bands.h"

enum {
    GAP = 3,
    X_TICK_ROOM = 68,
    Y_TICK_ROOM = 38,
    LABEL_SPACING = 14,
    LEAST_FRAME_SIDE = 20,
};

static double widest_label(const et_typesetter *text, const et_ticks *ticks)
{
    double widest = 0;
    for (size_t i = 0; i < ticks->count; i++)
        widest = fmax(widest, et_typeset_width(text, ET_FONT_BODY, ticks->items[i].label.text));
    return widest;
}

/* As many as leave room between their labels. */
static et_ticks time_ticks(const et_typesetter *text, const et_viewport *view, et_calendar calendar)
{
    double width = et_box_width(view->box) - (double)view->breaks.count * ET_BREAK_WIDTH;
    double steps = fmax(width / X_TICK_ROOM, 5);
    et_ticks ticks = et_time_ticks(view, calendar, steps);
    double room = widest_label(text, &ticks) + LABEL_SPACING;
    for (size_t i = 1; i < ticks.count; i++)
        if (et_view_x(view, ticks.items[i].value) - et_view_x(view, ticks.items[i - 1].value) <
            room)
            return et_time_ticks(view, calendar, fmin(steps, width / room));
    return ticks;
}

/* Leaves off the name before it cuts the unit. */
static et_label axis_title(const et_typesetter *text, const char *name, const char *unit,
                           double room, et_point center)
{
    et_phrase title = et_phrase_of("%s", name);
    if (unit[0] != '\0')
        et_phrase_append(&title, " (%s)", unit);
    if (unit[0] != '\0' && et_typeset_width(text, ET_FONT_BODY, title.text) > room)
        title = et_phrase_of("%s", unit);
    return et_typeset_label(text, ET_FONT_BODY, title.text, room, center, ET_ANCHOR_CENTER);
}

/* A label is left off if it would stick out past `right`, or meet one from before a break. */
static void label_x_ticks(et_typesetter *text, const et_panel_layout *placed, double right)
{
    const et_ticks *ticks = &placed->x_ticks;
    double free_from = 0;
    for (size_t i = 0; i < ticks->count; i++) {
        et_point at = {et_view_x(&placed->view, ticks->items[i].value),
                       placed->view.box.bottom + ET_TICK_LENGTH + GAP + 2};
        et_label label = et_typeset_label(text, ET_FONT_BODY, ticks->items[i].label.text, INFINITY,
                                          at, (et_label_anchor){0.5, 0});
        if (label.box.left < free_from || label.box.right > right)
            continue;
        et_typeset_add(text, label);
        free_from = label.box.right + LABEL_SPACING / 2.0;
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

/* Sets the heading, and returns the height that goes above the frame. */
static double place_heading(et_layout *layout, const et_figure *figure, const et_panel *panel,
                            et_panel_place place)
{
    double row = et_font_line_height(ET_FONT_SMALL);
    if (place.is_under)
        return row + GAP;
    double height = et_layout_band_rows(layout, figure, panel) * row;
    height = fmax(height, row / 2) + GAP;
    if (layout->is_bare)
        return height;
    return height + et_typeset_paragraph(&layout->text, ET_FONT_HEADING, panel->heading.text,
                                         (et_point){place.area.left, place.area.top},
                                         et_box_width(place.area), 1);
}

bool et_layout_axes(et_layout *layout, const et_figure *figure, const et_panel *panel,
                    et_panel_place place, et_panel_layout *placed)
{
    et_typesetter *text = &layout->text;
    double line = et_font_line_height(ET_FONT_BODY);
    et_box area = place.area;
    et_box frame = area;
    frame.top += place_heading(layout, figure, panel, place);
    frame.bottom -= place.is_over ? 0 : ET_TICK_LENGTH + GAP + 2 * line + 3;
    frame.right -= GAP;

    double height = et_box_height(frame);
    double steps = fmax(height / Y_TICK_ROOM, fmin(5, height / (line + 1)));
    placed->y_ticks = et_axis_ticks(figure->y_scale, panel->y, steps);
    frame.left += line + widest_label(text, &placed->y_ticks) + ET_TICK_LENGTH + 3 * GAP;
    frame.left = fmax(frame.left, place.least_left);
    if (fmin(height, et_box_width(frame)) < LEAST_FRAME_SIDE) {
        layout->is_too_small = true;
        return false;
    }
    placed->view = (et_viewport){panel->x, panel->y, frame, panel->breaks};
    placed->x_ticks = time_ticks(text, &placed->view, figure->calendar);

    et_point center = et_box_center(frame);
    et_typeset_add(text, et_label_turn(axis_title(text, figure->y_title, placed->y_ticks.unit.text,
                                                  height + line - 1,
                                                  (et_point){area.left + line / 2, center.y})));
    label_y_ticks(text, placed);
    if (!place.is_over) {
        const char *name = figure->calendar.is_time_of_day ? "Time of day" : figure->x_title;
        et_typeset_add(text, axis_title(text, layout->is_small ? "Time" : name,
                                        placed->x_ticks.unit.text, et_box_width(frame),
                                        (et_point){center.x, area.bottom - line / 2}));
        label_x_ticks(text, placed, fmin(area.right + LABEL_SPACING, layout->page.right));
    }
    if (place.is_under)
        et_typeset_add(
            text, et_typeset_label(text, ET_FONT_SMALL, panel->heading.text, et_box_width(frame),
                                   (et_point){frame.left, frame.top}, (et_label_anchor){0, 1}));
    else
        et_layout_band_names(layout, figure, panel, &placed->view);
    return true;
}
