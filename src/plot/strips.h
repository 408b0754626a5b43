/* The panels of RTT, bytes in flight and goodput, as the capture at the sender's end shows them. */
#ifndef EIFELTRACE_PLOT_STRIPS_H
#define EIFELTRACE_PLOT_STRIPS_H

#include "ends.h"

void et_add_rtt_samples(et_figure *figure, const et_end *end, et_side sender);

/*
 * Stacks those that the options ask for under a finished sequence plot, or in its place. Takes
 * that figure over, and returns the stack; NULL when memory has run out.
 */
et_figure *et_stack_strips(et_figure *sequence, const et_ends *ends, const et_plot_options *options,
                           et_error *error);

#endif
