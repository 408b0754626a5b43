#include "layout_notes.h"

enum {
    NAME_MARGIN = 8,
    NAMED_ROW_HEIGHT = 26,
};

void et_layout_row_names(et_layout *layout, const et_figure *figure, et_clearing *clearing)
{
    const et_viewport *view = &layout->main.view;
    if (figure->y_scale != ET_SCALE_ROWS || view->y.low <= -ET_MAX_NAMED_ROWS ||
        et_view_y(view, 0) - et_view_y(view, 1) < NAMED_ROW_HEIGHT)
        return;
    for (int row = 0; row < ET_MAX_NAMED_ROWS; row++) {
        et_point at = {view->box.left + NAME_MARGIN, et_view_y(view, -row) - 6};
        et_label label = et_typeset_label(&layout->text, ET_FONT_SMALL, figure->row_names[row].text,
                                          et_box_width(view->box) - 2 * NAME_MARGIN, at,
                                          (et_label_anchor){0, 1});
        if (label.phrase.text[0] != '\0' && et_box_covers(view->box, label.box)) {
            et_typeset_add(&layout->text, label);
            et_clearing_fill(clearing, label.box, ET_INK_TEXT);
        }
    }
}

void et_layout_break_names(et_layout *layout, et_clearing *clearing)
{
    const et_viewport *view = &layout->main.view;
    for (size_t i = 0; i < view->breaks.count; i++) {
        et_box strip = et_view_break(view, i);
        et_word length = et_text_duration(llround(view->breaks.items[i].silence * ET_SECOND));
        et_word words = et_text_word(layout->is_small ? "%s" : "%s of silence", length.text);
        double half = et_typeset_width(&layout->text, ET_FONT_SMALL, words.text) / 2 + 4;
        double room = et_box_height(strip) - 2 * half;
        et_label best = {0};
        int lightest = ET_INK_TEXT;
        for (int step = 0; step <= 16 && room >= 0; step++) {
            et_point at = {et_box_center(strip).x,
                           strip.top + half + room * ((step + 8) % 17) / 16};
            et_label label = et_label_turn(et_typeset_label(
                &layout->text, ET_FONT_SMALL, words.text, INFINITY, at, ET_ANCHOR_CENTER));
            int ink =
                et_clearing_heaviest(clearing, (et_box){at.x, at.y - half, at.x, at.y + half});
            if (ink < lightest) {
                lightest = ink;
                best = label;
            }
        }
        et_clearing_fill(clearing, strip, ET_INK_DATA);
        if (lightest < ET_INK_TEXT) {
            et_typeset_add(&layout->text, best);
            et_clearing_fill(clearing, best.box, ET_INK_TEXT);
        }
    }
}

void et_layout_badge(et_layout *layout, size_t index, et_point center)
{
    et_typeset_add(&layout->text,
                   et_typeset_label(&layout->text, ET_FONT_BADGE, et_text_count(index + 1).text,
                                    INFINITY, center, ET_ANCHOR_CENTER));
}

void et_layout_arrows(et_layout *layout, const et_figure *figure, et_clearing *clearing)
{
    for (size_t i = 0; i < layout->callout_count; i++) {
        const et_callout *callout = &figure->callouts[i];
        double y = callout->target.y + et_panel_raise(&figure->main, callout->is_raised);
        layout->arrows[i].to = et_view_point(&layout->main.view, callout->target.x, y);
        et_clearing_fill(clearing, et_box_around(layout->arrows[i].to, 4), ET_INK_ARROW);
    }
    for (size_t i = 0; i < layout->callout_count; i++) {
        layout->arrows[i].from = et_clearing_place_badge(clearing, layout->arrows[i].to);
        et_layout_badge(layout, i, layout->arrows[i].from);
    }
}
