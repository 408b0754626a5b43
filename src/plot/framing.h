/* Chooses the spans of a figure's panels, once it has its marks. */
#ifndef EIFELTRACE_PLOT_FRAMING_H
#define EIFELTRACE_PLOT_FRAMING_H

#include "eifeltrace/plot/figures.h"
#include "figure.h"

/*
 * Sets the time of both panels. The main one shows `focus`, or all if that is empty, with the
 * zoom's times for its ends; a zoomed figure gets an inset whose caption begins with `whole`.
 * Fails if that leaves the main panel without a mark.
 */
bool et_frame_time(et_figure *figure, const et_plot_zoom *zoom, et_interval focus,
                   const char *whole, et_error *error);

/* The focus with a margin, within the overview's time. */
et_interval et_frame_focus(const et_figure *figure, et_interval focus);

/* Chooses the scale and the heights for marks in seconds. A linear axis starts at zero. */
void et_frame_durations(et_figure *figure, const et_rtt *rtt);

/* Makes the panel as high as its marks need, and at least `least`. */
void et_frame_height(const et_figure *figure, et_panel *panel, double least);

#endif
