#include "draw_marks.h"

enum {
    BATCH = 500,        /* shapes in one path: cairo slows down on a path that overlaps itself */
    CROWD = 400,        /* more glyphs than this are drawn smaller */
    MAX_VECTORS = 24000 /* path points in a panel, at some 25 bytes each; past it, a bitmap */
};

typedef struct {
    size_t count;
    bool is_open; /* separate lines between pairs of corners */
    et_point corners[8];
} outline;

/* Scaled so that all shapes of one radius look about as heavy. */
static const outline outlines[] = {
    [ET_GLYPH_SQUARE] = {4, false, {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}},
    [ET_GLYPH_DIAMOND] = {4, false, {{0, -1.3}, {1.3, 0}, {0, 1.3}, {-1.3, 0}}},
    [ET_GLYPH_TRIANGLE] = {3, false, {{0, -1.45}, {1.3, 0.85}, {-1.3, 0.85}}},
    [ET_GLYPH_WEDGE] = {3, false, {{0, 1.45}, {-1.3, -0.85}, {1.3, -0.85}}},
    [ET_GLYPH_CROSS] = {4, true, {{-1, -1}, {1, 1}, {-1, 1}, {1, -1}}},
    [ET_GLYPH_PLUS] = {4, true, {{-1, 0}, {1, 0}, {0, -1}, {0, 1}}},
    [ET_GLYPH_TICK] = {2, true, {{0, -1}, {0, 1}}},
    [ET_GLYPH_FORWARD] = {3, false, {{1.45, 0}, {-0.85, -1.2}, {-0.85, 1.2}}},
    [ET_GLYPH_BACKWARD] = {3, false, {{-1.45, 0}, {0.85, -1.2}, {0.85, 1.2}}},
    [ET_GLYPH_STAR] = {6,
                       true,
                       {{0, -1}, {0, 1}, {-0.87, -0.5}, {0.87, 0.5}, {-0.87, 0.5}, {0.87, -0.5}}},
    [ET_GLYPH_ZED] = {6, true, {{-0.8, -1}, {0.8, -1}, {0.8, -1}, {-0.8, 1}, {-0.8, 1}, {0.8, 1}}},
    [ET_GLYPH_HOURGLASS] = {4, false, {{-0.8, -1}, {0.8, -1}, {-0.8, 1}, {0.8, 1}}},
    [ET_GLYPH_HASH] =
        {8,
         true,
         {{-1, -0.4}, {1, -0.4}, {-1, 0.4}, {1, 0.4}, {-0.4, -1}, {-0.4, 1}, {0.4, -1}, {0.4, 1}}},
};

void et_set_color_alpha(cairo_t *cr, uint32_t color, double alpha)
{
    cairo_set_source_rgba(cr, (color >> 16) / 255.0, (color >> 8 & 0xff) / 255.0,
                          (color & 0xff) / 255.0, alpha);
}

void et_set_color(cairo_t *cr, uint32_t color)
{
    et_set_color_alpha(cr, color, 1);
}

void et_trace_box(cairo_t *cr, et_box box)
{
    cairo_rectangle(cr, box.left, box.top, et_box_width(box), et_box_height(box));
}

void et_trace_line(cairo_t *cr, et_point from, et_point to)
{
    cairo_move_to(cr, from.x, from.y);
    cairo_line_to(cr, to.x, to.y);
}

static void trace_glyph(cairo_t *cr, et_glyph glyph, et_point center, double radius)
{
    cairo_new_sub_path(cr);
    if (glyph == ET_GLYPH_CIRCLE) {
        cairo_arc(cr, center.x, center.y, radius, 0, 2 * M_PI);
        return;
    }
    const outline *shape = &outlines[glyph];
    for (size_t i = 0; i < shape->count; i++) {
        if (shape->is_open && i % 2 == 0)
            cairo_new_sub_path(cr);
        cairo_line_to(cr, center.x + shape->corners[i].x * radius,
                      center.y + shape->corners[i].y * radius);
    }
    if (!shape->is_open)
        cairo_close_path(cr);
}

static bool ends_batch(size_t index, size_t count)
{
    return index + 1 == count || index % BATCH == BATCH - 1;
}

static void draw_glyphs(cairo_t *cr, const et_style *style, const et_point *centers, size_t count,
                        double size)
{
    cairo_set_line_width(cr, style->outline_width * size);
    for (size_t i = 0; i < count; i++) {
        trace_glyph(cr, style->glyph, centers[i], style->radius * size);
        if (ends_batch(i, count))
            (style->outline_width > 0 ? cairo_stroke : cairo_fill)(cr);
    }
}

/* An upright stem is at least as long as it is wide, so that a short one still shows. */
static void draw_stems(cairo_t *cr, const et_style *style, const et_stroke *stems, size_t count,
                       double size)
{
    for (size_t i = 0; i < count; i++) {
        et_stroke stem = stems[i];
        bool is_upright = stem.to.x == stem.from.x && !style->is_span;
        double width = (is_upright ? style->stem_width : style->bar_width) * size;
        if (is_upright)
            stem.to.y = fmin(stem.to.y, stem.from.y - width);
        et_trace_line(cr, stem.from, stem.to);
        if (ends_batch(i, count)) {
            cairo_set_line_width(cr, width);
            cairo_stroke(cr);
        }
    }
}

static void draw_line(cairo_t *cr, const et_style *style, const et_point *corners, size_t count,
                      double size)
{
    const double dashes[] = {style->dash, style->dash * 0.4 + 1};
    cairo_set_dash(cr, dashes, style->dash > 0 ? 2 : 0, 0);
    cairo_set_line_width(cr, style->line_width * size);
    for (size_t i = 0; i < count; i++)
        cairo_line_to(cr, corners[i].x, corners[i].y);
    cairo_stroke(cr);
    cairo_set_dash(cr, NULL, 0, 0);
}

static void draw_layer(cairo_t *cr, et_layer layer, const et_shapes *shapes, double size)
{
    const et_style *style = et_layer_style(layer);
    et_set_color(cr, style->color);
    draw_line(cr, style, shapes->line.items, shapes->line.count, size);
    if (shapes->glyphs.count > CROWD)
        size *= 0.7;
    draw_stems(cr, style, shapes->stems.items, shapes->stems.count, size);
    draw_glyphs(cr, style, shapes->glyphs.items, shapes->glyphs.count, size);
}

/* Deeper layers first. Among equals the rarer goes on top, where the other cannot bury it. */
static bool is_below(const et_panel_layout *panel, et_layer a, et_layer b)
{
    et_depth depth = et_layer_style(a)->depth;
    if (depth != et_layer_style(b)->depth)
        return depth < et_layer_style(b)->depth;
    return panel->shapes[a].glyphs.count > panel->shapes[b].glyphs.count;
}

static void draw_layers(cairo_t *cr, const et_panel_layout *panel, double size)
{
    et_layer order[ET_LAYER_COUNT];
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++) {
        size_t place = layer;
        for (; place > 0 && is_below(panel, layer, order[place - 1]); place--)
            order[place] = order[place - 1];
        order[place] = layer;
    }
    for (size_t i = 0; i < ET_LAYER_COUNT; i++)
        if (et_layer_style(order[i])->depth != ET_DEPTH_BAND)
            draw_layer(cr, order[i], &panel->shapes[order[i]], size);
}

static size_t count_path_points(const et_panel_layout *panel)
{
    size_t points = 0;
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++) {
        const et_shapes *shapes = &panel->shapes[layer];
        et_glyph glyph = et_layer_style(layer)->glyph;
        size_t per_glyph = glyph == ET_GLYPH_CIRCLE ? 13 : outlines[glyph].count + 1;
        points += per_glyph * shapes->glyphs.count + 2 * shapes->stems.count + shapes->line.count;
    }
    return points;
}

/* A bitmap with a dot for each of the page's pixels. False if there is no memory for it. */
static bool draw_layers_as_bitmap(cairo_t *cr, const et_panel_layout *panel, double size)
{
    cairo_matrix_t matrix;
    cairo_get_matrix(cr, &matrix);
    et_box box = panel->view.box;
    et_point corner = {floor(box.left * matrix.xx), floor(box.top * matrix.yy)};
    cairo_surface_t *bitmap =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)(box.right * matrix.xx - corner.x) + 1,
                                   (int)(box.bottom * matrix.yy - corner.y) + 1);
    cairo_t *painter = cairo_create(bitmap);
    cairo_translate(painter, -corner.x, -corner.y);
    cairo_transform(painter, &matrix);
    draw_layers(painter, panel, size);
    bool ok = cairo_status(painter) == CAIRO_STATUS_SUCCESS;
    cairo_destroy(painter);
    if (ok) {
        cairo_identity_matrix(cr);
        cairo_set_source_surface(cr, bitmap, corner.x, corner.y);
        cairo_paint(cr);
    }
    cairo_surface_destroy(bitmap);
    return ok;
}

void et_draw_marks(cairo_t *cr, const et_panel_layout *panel, double size)
{
    cairo_save(cr);
    et_trace_box(cr, panel->view.box);
    cairo_clip(cr);
    if (count_path_points(panel) <= MAX_VECTORS || !draw_layers_as_bitmap(cr, panel, size))
        draw_layers(cr, panel, size);
    cairo_restore(cr);
}

void et_draw_sample(cairo_t *cr, et_layer layer, bool reaches_right, et_point center)
{
    const et_style *style = et_layer_style(layer);
    double half = ET_SAMPLE_WIDTH / 2.0;
    const et_point ends[] = {{center.x - half, center.y}, {center.x + half, center.y}};
    et_set_color(cr, style->color);
    const double size = 1.2;
    et_stroke stem = {{center.x, center.y + 6}, {center.x, center.y - 6}};
    if (reaches_right) {
        stem = (et_stroke){{center.x - half / 2, center.y}, ends[1]};
        center = stem.from;
    }
    if (reaches_right || style->glyph == ET_GLYPH_NONE)
        draw_stems(cr, style, &stem, 1, size);
    draw_line(cr, style, ends, ET_COUNT(ends), size);
    draw_glyphs(cr, style, &center, style->glyph != ET_GLYPH_NONE, size);
}
