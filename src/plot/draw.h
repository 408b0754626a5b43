/* Draws a layout with cairo, and makes no decision of where things go. */
#ifndef EIFELTRACE_PLOT_DRAW_H
#define EIFELTRACE_PLOT_DRAW_H

#include "layout.h"

#include <cairo.h>

/* Prepares `cr` for the page, and returns a ruler of the text that it will draw. */
et_ruler et_draw_begin(cairo_t *cr, const et_page_setup *page);

void et_draw(cairo_t *cr, const et_figure *figure, const et_layout *layout);

#endif
