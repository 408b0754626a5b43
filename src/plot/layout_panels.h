/* The part of the layout between the title and the legend. */
#ifndef EIFELTRACE_PLOT_LAYOUT_PANELS_H
#define EIFELTRACE_PLOT_LAYOUT_PANELS_H

#include "layout.h"

/* Fills `area` with the panels, their axes, the inset and the arrows. Fails as the layout does. */
bool et_layout_panels(et_layout *layout, const et_figure *figure, et_box area);

#endif
