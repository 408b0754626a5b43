/* Breaks a time axis across the silences that would squeeze everything else into lines. */
#ifndef EIFELTRACE_PLOT_SILENCE_H
#define EIFELTRACE_PLOT_SILENCE_H

#include "figure.h"

/*
 * Sets the panel's time and breaks, so that it shows `x` and at each end `margin` of what is drawn
 * to scale. Returns false, and leaves the panel alone, if no break would help.
 */
bool et_break_silences(const et_figure *figure, et_panel *panel, et_interval x, double margin);

#endif
