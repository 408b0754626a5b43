/* Draws the shaded spans of a panel, and their samples in the legend. */
#ifndef EIFELTRACE_PLOT_DRAW_BANDS_H
#define EIFELTRACE_PLOT_DRAW_BANDS_H

#include "layout.h"

#include <cairo.h>

void et_draw_bands(cairo_t *cr, const et_panel_layout *panel);
void et_draw_band_sample(cairo_t *cr, et_layer layer, et_point center);

#endif
