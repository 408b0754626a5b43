/* The names and numbers of a panel's bands, in rows above its frame. */
#ifndef EIFELTRACE_PLOT_LAYOUT_BANDS_H
#define EIFELTRACE_PLOT_LAYOUT_BANDS_H

#include "layout.h"

/* How many rows of small text they take. */
int et_layout_band_rows(const et_layout *layout, const et_figure *figure, const et_panel *panel);

void et_layout_band_names(et_layout *layout, const et_figure *figure, const et_panel *panel,
                          const et_viewport *view);

#endif
