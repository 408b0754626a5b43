/* Draws the layers of a panel, and their samples in the legend. */
#ifndef EIFELTRACE_PLOT_DRAW_MARKS_H
#define EIFELTRACE_PLOT_DRAW_MARKS_H

#include "layout.h"

#include <cairo.h>

void et_set_color(cairo_t *cr, uint32_t color);
void et_set_color_alpha(cairo_t *cr, uint32_t color, double alpha);
void et_trace_box(cairo_t *cr, et_box box);
void et_trace_line(cairo_t *cr, et_point from, et_point to);

/* `size` scales glyphs and lines. */
void et_draw_marks(cairo_t *cr, const et_panel_layout *panel, double size);

void et_draw_sample(cairo_t *cr, et_layer layer, bool reaches_right, et_point center);

#endif
