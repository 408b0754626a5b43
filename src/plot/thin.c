#include "thin.h"

#include <stdlib.h>
#include <string.h>

enum {
    OVERHANG = 4, /* a staircase is cut this far outside the box, where clipping hides the cut */
};

/* A byte a pixel, laid out so that each stem covers consecutive ones. */
typedef struct {
    uint8_t *pixels;
    et_box box;
    double pixel;
    size_t x_stride;
    size_t y_stride;
} coverage;

static bool coverage_init(coverage *covered, et_box box, double pixel, bool reaches_right)
{
    size_t columns = (size_t)(et_box_width(box) / pixel) + 1;
    size_t rows = (size_t)(et_box_height(box) / pixel) + 1;
    *covered = (coverage){calloc(columns, rows), box, pixel, reaches_right ? 1 : rows,
                          reaches_right ? columns : 1};
    return covered->pixels != NULL;
}

static uint8_t *pixel_at(const coverage *covered, et_point point)
{
    size_t column = (size_t)((point.x - covered->box.left) / covered->pixel);
    size_t row = (size_t)((covered->box.bottom - point.y) / covered->pixel);
    return covered->pixels + column * covered->x_stride + row * covered->y_stride;
}

/* Covers the stroke's pixels, and tells whether any was bare. */
static bool cover(const coverage *covered, et_stroke stroke)
{
    uint8_t *first = pixel_at(covered, stroke.from);
    size_t count = (size_t)(pixel_at(covered, stroke.to) - first) + 1;
    if (memchr(first, 0, count) == NULL)
        return false;
    memset(first, 1, count);
    return true;
}

static bool thin_glyphs(const et_series *series, const et_viewport *view, const coverage *covered,
                        et_shapes *shapes)
{
    for (size_t i = 0; i < series->marks.count; i++) {
        const et_mark *mark = &series->marks.items[i];
        if (!et_interval_holds(view->x, mark->x) || !et_interval_holds(view->y, mark->y))
            continue;
        et_point point = et_box_clamp(view->box, et_view_point(view, mark->x, mark->y));
        if (!cover(covered, (et_stroke){point, point}))
            continue;
        et_point *glyph = ET_ARRAY_PUSH(&shapes->glyphs);
        if (glyph == NULL)
            return false;
        *glyph = point;
    }
    return true;
}

static bool thin_stems(const et_series *series, const et_style *style, bool reaches_right,
                       const et_viewport *view, const coverage *covered, et_shapes *shapes)
{
    for (size_t i = 0; i < series->marks.count; i++) {
        const et_mark *mark = &series->marks.items[i];
        double y = style->depth == ET_DEPTH_BAND ? view->y.low : mark->y;
        et_interval across = {mark->x, mark->x + (reaches_right ? mark->reach : 0)};
        et_interval up = {y, y + (reaches_right ? 0 : mark->reach)};
        if (!et_interval_meets(view->x, across) || !et_interval_meets(view->y, up))
            continue;
        et_stroke stroke = {et_box_clamp(view->box, et_view_point(view, across.low, up.low)),
                            et_box_clamp(view->box, et_view_point(view, across.high, up.high))};
        double length = stroke.to.x - stroke.from.x + stroke.from.y - stroke.to.y;
        /* With no glyph, as in a SACK of one byte, nothing else would show. */
        if (style->glyph == ET_GLYPH_NONE && !reaches_right && length < style->stem_width)
            stroke.to.y = fmax(stroke.from.y - style->stem_width, view->box.top);
        bool is_under_glyph = length < style->radius / 2;
        if (is_under_glyph || !cover(covered, stroke))
            continue;
        et_stroke *stem = ET_ARRAY_PUSH(&shapes->stems);
        if (stem == NULL)
            return false;
        *stem = stroke;
    }
    return true;
}

/* Continues the staircase: along the last tread to `x`, then up or down to `y`. */
static bool step_to(et_shapes *shapes, double x, double y)
{
    double tread = shapes->line.count > 0 ? shapes->line.items[shapes->line.count - 1].y : y;
    const et_point corners[] = {{x, tread}, {x, y}};
    for (size_t i = 0; i < ET_COUNT(corners); i++) {
        const et_point *end =
            shapes->line.count > 0 ? &shapes->line.items[shapes->line.count - 1] : NULL;
        if (end != NULL && end->x == corners[i].x && end->y == corners[i].y)
            continue;
        et_point *corner = ET_ARRAY_PUSH(&shapes->line);
        if (corner == NULL)
            return false;
        *corner = corners[i];
    }
    return true;
}

/* All the steps within a pixel's width become one that spans them. */
static bool thin_line(const et_series *series, const et_viewport *view, double pixel,
                      et_shapes *shapes)
{
    et_box bounds = et_box_grow(view->box, OVERHANG);
    for (size_t i = 0; i < series->marks.count;) {
        const et_mark *marks = series->marks.items;
        et_point first = et_box_clamp(bounds, et_view_point(view, marks[i].x, marks[i].y));
        et_interval heights = {first.y, first.y};
        double last = first.y;
        for (i++; i < series->marks.count; i++) {
            et_point next = et_box_clamp(bounds, et_view_point(view, marks[i].x, marks[i].y));
            if (fabs(next.x - first.x) >= pixel)
                break;
            last = next.y;
            et_interval_include(&heights, last);
        }
        if (!step_to(shapes, first.x, heights.high) || !step_to(shapes, first.x, heights.low) ||
            !step_to(shapes, first.x, last))
            return false;
    }
    return true;
}

bool et_thin(const et_figure *figure, et_layer layer, const et_viewport *view, double pixel,
             et_shapes *shapes)
{
    const et_series *series = &figure->series[layer];
    const et_style *style = et_layer_style(layer);
    bool reaches_right = et_figure_reaches_right(figure, layer);
    coverage covered = {0};
    bool ok = style->line_width == 0 || thin_line(series, view, pixel, shapes);
    if (ok && series->marks.count > 0 && style->glyph != ET_GLYPH_NONE) {
        ok = coverage_init(&covered, view->box, pixel, reaches_right) &&
             thin_glyphs(series, view, &covered, shapes);
        free(covered.pixels);
    }
    if (ok && series->marks.count > 0 && (style->stem_width > 0 || reaches_right)) {
        ok = coverage_init(&covered, view->box, pixel, reaches_right) &&
             thin_stems(series, style, reaches_right, view, &covered, shapes);
        free(covered.pixels);
    }
    return ok;
}

void et_shapes_free(et_shapes *shapes)
{
    free(shapes->glyphs.items);
    free(shapes->stems.items);
    free(shapes->line.items);
    *shapes = (et_shapes){0};
}
