/* The frame of one panel and the text around it. */
#ifndef EIFELTRACE_PLOT_LAYOUT_AXES_H
#define EIFELTRACE_PLOT_LAYOUT_AXES_H

#include "layout.h"

typedef struct {
    et_box area;
    double least_left; /* of the frame, so that stacked ones line up */
    bool is_under;     /* another panel, which names the bands */
    bool is_over;      /* another panel, which labels the time */
} et_panel_place;

/*
 * Sets the view and the ticks of `placed`, so that the frame and all its text stay in the area.
 * Fails, and sets `is_too_small`, if that leaves no room for the frame.
 */
bool et_layout_axes(et_layout *layout, const et_figure *figure, const et_panel *panel,
                    et_panel_place place, et_panel_layout *placed);

#endif
