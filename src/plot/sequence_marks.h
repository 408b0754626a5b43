/* Turns the packets of a flow into the marks of a sequence plot. */
#ifndef EIFELTRACE_PLOT_SEQUENCE_MARKS_H
#define EIFELTRACE_PLOT_SEQUENCE_MARKS_H

#include "ends.h"

void et_add_sequence_marks(et_figure *figure, const et_ends *ends, const et_plot_mark *mark);

#endif
