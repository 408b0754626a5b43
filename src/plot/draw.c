#include "draw.h"

#include "draw_bands.h"
#include "draw_marks.h"

enum {
    WHITE = 0xffffff,
    INK = 0x111111,
    FRAME = 0x555555,
    SEAM = 0x999999,
    ARROW_GAP = 6, /* between the tip and the center of its target */
    HEAD_LENGTH = 8,
    HEAD_HALF_WIDTH = 3,
};

/*
 * Fontconfig keeps offsets in place of pointers, so LeakSanitizer takes its caches for leaks. The
 * sanitizer calls these two by name; other builds never do.
 */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*,readability-identifier-naming) */
const char *__lsan_default_suppressions(void);
const char *__lsan_default_options(void);

const char *__lsan_default_suppressions(void)
{
    return "leak:libfontconfig";
}

const char *__lsan_default_options(void)
{
    return "print_suppressions=0";
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*,readability-identifier-naming) */

static void select_font(cairo_t *cr, et_font font)
{
    const et_typeface *face = et_font_typeface(font);
    cairo_select_font_face(cr, "sans-serif", CAIRO_FONT_SLANT_NORMAL,
                           face->is_bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cr, face->size);
}

static double measure(void *context, et_font font, const char *text)
{
    cairo_text_extents_t extents;
    select_font(context, font);
    cairo_text_extents(context, text, &extents);
    return extents.x_advance;
}

et_ruler et_draw_begin(cairo_t *cr, const et_page_setup *page)
{
    /* Without hinting, text is as wide in every format and at every size. */
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(cr, options);
    cairo_font_options_destroy(options);
    cairo_scale(cr, et_page_scale(page), et_page_scale(page));
    return (et_ruler){measure, cr};
}

/* As outlines in a PNG, where cairo would otherwise round each letter's place to a pixel. */
static void draw_label(cairo_t *cr, const et_label *label)
{
    const et_typeface *face = et_font_typeface(label->font);
    et_point center = et_box_center(label->box);
    double length = label->is_turned ? et_box_height(label->box) : et_box_width(label->box);
    cairo_save(cr);
    cairo_translate(cr, center.x, center.y);
    if (label->is_turned)
        cairo_rotate(cr, -M_PI / 2);
    select_font(cr, label->font);
    et_set_color(cr, face->color);
    cairo_move_to(cr, -length / 2, face->size * 0.36);
    if (cairo_surface_get_type(cairo_get_target(cr)) == CAIRO_SURFACE_TYPE_IMAGE) {
        cairo_text_path(cr, label->phrase.text);
        cairo_fill(cr);
    } else {
        cairo_show_text(cr, label->phrase.text);
        cairo_new_path(cr);
    }
    cairo_restore(cr);
}

static void stroke(cairo_t *cr, uint32_t color, double width)
{
    et_set_color(cr, color);
    cairo_set_line_width(cr, width);
    cairo_stroke(cr);
}

static void fill_white(cairo_t *cr)
{
    et_set_color(cr, WHITE);
    cairo_fill_preserve(cr);
}

/* A line at each tick, from the left or bottom of the frame: inward, or outward if negative. */
static void trace_rules(cairo_t *cr, const et_panel_layout *panel, double across, double up)
{
    et_box frame = panel->view.box;
    for (size_t i = 0; i < panel->x_ticks.count; i++) {
        double x = et_view_x(&panel->view, panel->x_ticks.items[i].value);
        et_trace_line(cr, (et_point){x, frame.bottom}, (et_point){x, frame.bottom - up});
    }
    for (size_t i = 0; i < panel->y_ticks.count; i++) {
        double y = et_view_y(&panel->view, panel->y_ticks.items[i].value);
        et_trace_line(cr, (et_point){frame.left, y}, (et_point){frame.left + across, y});
    }
}

/* Parts the frame, with a slash on each side. A stall's shade goes on through its silence. */
static void draw_break(cairo_t *cr, et_box strip)
{
    et_set_color_alpha(cr, WHITE, 0.3);
    et_trace_box(cr, strip);
    cairo_fill(cr);
    et_set_color(cr, WHITE);
    et_trace_box(cr, (et_box){strip.left, strip.top - 1, strip.right, strip.top + 0.5});
    et_trace_box(cr, (et_box){strip.left, strip.bottom - 0.5, strip.right, strip.bottom + 1});
    cairo_fill(cr);
    const double sides[] = {strip.left, strip.right};
    for (size_t i = 0; i < ET_COUNT(sides); i++) {
        et_trace_line(cr, (et_point){sides[i], strip.top}, (et_point){sides[i], strip.bottom});
        stroke(cr, SEAM, 0.6);
        et_trace_line(cr, (et_point){sides[i] - 3, strip.bottom + 5},
                      (et_point){sides[i] + 3, strip.bottom - 5});
        stroke(cr, INK, 1.1);
    }
}

static void draw_zoom(cairo_t *cr, et_box zoom)
{
    et_trace_box(cr, zoom);
    et_set_color(cr, et_layer_style(ET_LAYER_ZOOM)->color);
    cairo_fill(cr);
}

/* `zoom` may be NULL. */
static void draw_panel(cairo_t *cr, const et_panel_layout *panel, const et_box *zoom,
                       double mark_size)
{
    et_box frame = panel->view.box;
    et_draw_bands(cr, panel);
    if (zoom != NULL)
        draw_zoom(cr, *zoom);
    trace_rules(cr, panel, et_box_width(frame), et_box_height(frame));
    cairo_set_source_rgba(cr, 0, 0, 0, 0.08);
    cairo_set_line_width(cr, 0.7);
    cairo_stroke(cr);
    trace_rules(cr, panel, -ET_TICK_LENGTH, -ET_TICK_LENGTH);
    et_trace_box(cr, frame);
    stroke(cr, FRAME, 0.9);
    for (size_t i = 0; i < panel->view.breaks.count; i++)
        draw_break(cr, et_view_break(&panel->view, i));
    et_draw_marks(cr, panel, mark_size);
}

static void draw_inset(cairo_t *cr, const et_layout *layout)
{
    et_trace_box(cr, layout->inset);
    fill_white(cr);
    stroke(cr, FRAME, 0.7);
    draw_zoom(cr, layout->zoom);
    et_draw_marks(cr, &layout->overview, 0.45);
}

static void draw_badge(cairo_t *cr, et_point center)
{
    cairo_arc(cr, center.x, center.y, ET_BADGE_RADIUS - 0.5, 0, 2 * M_PI);
    fill_white(cr);
    stroke(cr, INK, 1);
}

static void draw_arrow(cairo_t *cr, et_stroke arrow)
{
    et_point way = {arrow.from.x - arrow.to.x, arrow.from.y - arrow.to.y};
    cairo_save(cr);
    cairo_translate(cr, arrow.to.x, arrow.to.y);
    cairo_rotate(cr, atan2(way.y, way.x));
    et_trace_line(cr, (et_point){ARROW_GAP + HEAD_LENGTH - 1, 0},
                  (et_point){hypot(way.x, way.y), 0});
    stroke(cr, INK, 1);
    cairo_move_to(cr, ARROW_GAP, 0);
    cairo_rel_line_to(cr, HEAD_LENGTH, HEAD_HALF_WIDTH);
    cairo_rel_line_to(cr, 0, -2 * HEAD_HALF_WIDTH);
    cairo_fill(cr);
    cairo_restore(cr);
}

void et_draw(cairo_t *cr, const et_figure *figure, const et_layout *layout)
{
    et_set_color(cr, WHITE);
    cairo_paint(cr);
    draw_panel(cr, &layout->main, NULL, layout->is_small ? 0.8 : 1);
    for (size_t i = 0; i < figure->strip_count; i++)
        draw_panel(cr, &layout->strips[i], NULL, 1);
    if (layout->overview_place == ET_OVERVIEW_INSET)
        draw_inset(cr, layout);
    if (layout->overview_place == ET_OVERVIEW_BESIDE)
        draw_panel(cr, &layout->overview, &layout->zoom, 0.65);
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++)
        if (layout->is_in_legend[layer] && et_layer_style(layer)->depth == ET_DEPTH_BAND)
            et_draw_band_sample(cr, layer, layout->samples[layer]);
        else if (layout->is_in_legend[layer])
            et_draw_sample(cr, layer, et_figure_reaches_right(figure, layer),
                           layout->samples[layer]);
    for (size_t i = 0; i < layout->callout_count; i++)
        draw_arrow(cr, layout->arrows[i]);
    for (size_t i = 0; i < layout->callout_count; i++) {
        draw_badge(cr, layout->arrows[i].from);
        if (layout->has_key)
            draw_badge(cr, layout->key_badges[i]);
    }
    for (size_t i = 0; i < layout->text.labels.count; i++)
        draw_label(cr, &layout->text.labels.items[i]);
}
