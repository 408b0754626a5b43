#include "draw_bands.h"

#include "draw_marks.h"

/* Sets the colour that a band is filled with. */
static void set_shade(cairo_t *cr, const et_style *style)
{
    et_set_color_alpha(cr, style->color, style->is_named ? 0.1 : 1);
}

/* A bar along the top, and a line down from where it begins if it is wide enough for one. */
static void draw_band_edges(cairo_t *cr, et_box frame, const et_shapes *shapes, uint32_t color)
{
    for (size_t i = 0; i < shapes->stems.count; i++) {
        et_stroke band = shapes->stems.items[i];
        et_trace_box(cr, (et_box){band.from.x, frame.top, fmax(band.to.x, band.from.x + 1.5),
                                  frame.top + 3});
        if (band.to.x - band.from.x > ET_SAMPLE_WIDTH && band.from.x > frame.left)
            et_trace_box(cr, (et_box){band.from.x, frame.top, band.from.x + 0.6, frame.bottom});
    }
    et_set_color(cr, color);
    cairo_fill(cr);
}

void et_draw_bands(cairo_t *cr, const et_panel_layout *panel)
{
    et_box frame = panel->view.box;
    for (et_layer layer = ET_LAYER_COUNT; layer-- > 0;) {
        const et_shapes *shapes = &panel->shapes[layer];
        if (et_layer_style(layer)->depth != ET_DEPTH_BAND)
            continue;
        for (size_t i = 0; i < shapes->stems.count; i++) {
            et_stroke band = shapes->stems.items[i];
            /* A gap parts it from a band that follows at once. */
            et_interval x = {band.from.x, fmax(band.to.x - 1.2, band.from.x + 1.5)};
            et_trace_box(cr, (et_box){x.low, frame.top, x.high, frame.bottom});
        }
        set_shade(cr, et_layer_style(layer));
        cairo_fill(cr);
        if (et_layer_style(layer)->is_named)
            draw_band_edges(cr, frame, shapes, et_layer_style(layer)->color);
    }
}

void et_draw_band_sample(cairo_t *cr, et_layer layer, et_point center)
{
    double half = ET_SAMPLE_WIDTH / 2.0 - 2;
    et_trace_box(cr, (et_box){center.x - half, center.y - 6, center.x + half, center.y + 6});
    set_shade(cr, et_layer_style(layer));
    cairo_fill_preserve(cr);
    cairo_set_source_rgba(cr, 0, 0, 0, 0.25);
    cairo_set_line_width(cr, 0.6);
    cairo_stroke(cr);
}
