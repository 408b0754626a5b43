/* What is written inside the main panel. Each marks its place in the clearing. */
#ifndef EIFELTRACE_PLOT_LAYOUT_NOTES_H
#define EIFELTRACE_PLOT_LAYOUT_NOTES_H

#include "layout.h"

/* Writes each row's name over its line, if all have names and are that far apart. */
void et_layout_row_names(et_layout *layout, const et_figure *figure, et_clearing *clearing);

/* Writes the length of each silence along its break, where that hides the least. */
void et_layout_break_names(et_layout *layout, et_clearing *clearing);

void et_layout_arrows(et_layout *layout, const et_figure *figure, et_clearing *clearing);

/* Sets the number of the callout `index` in a badge at `center`. */
void et_layout_badge(et_layout *layout, size_t index, et_point center);

#endif
