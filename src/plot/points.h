/* A figure as CSV, for other programs to draw. */
#ifndef EIFELTRACE_PLOT_POINTS_H
#define EIFELTRACE_PLOT_POINTS_H

#include "figure.h"

/* Every mark in the main panel's time: none is thinned or raised, and no scale is logarithmic. */
void et_write_points(const et_figure *figure, FILE *stream);

#endif
