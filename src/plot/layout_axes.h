/* The frame of one panel and the text around it. */
#ifndef EIFELTRACE_PLOT_LAYOUT_AXES_H
#define EIFELTRACE_PLOT_LAYOUT_AXES_H

#include "layout.h"

/* Sets the view and the ticks of `placed`, so that the frame and all its text stay in `area`. */
void et_layout_axes(et_typesetter *text, const et_figure *figure, const et_panel *panel,
                    et_box area, et_panel_layout *placed);

#endif
