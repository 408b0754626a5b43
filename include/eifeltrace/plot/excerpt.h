/* Gathers the stretches of a flow around one frame, so that a plot of it takes bounded memory. */
#ifndef EIFELTRACE_PLOT_EXCERPT_H
#define EIFELTRACE_PLOT_EXCERPT_H

#include "eifeltrace/plot/figures.h"

typedef struct et_plot_excerpt et_plot_excerpt;

/* It keeps at least `reach` packets on each side of the frame. NULL when memory has run out. */
et_plot_excerpt *et_plot_excerpt_new(uint64_t frame, size_t reach);

/* Takes all stretches, in order. False when memory has run out. */
bool et_plot_excerpt_add(et_plot_excerpt *excerpt, const et_flow *stretch,
                         const et_judgements *judgements);

/* Of `flow` it reads only the totals. The subject lasts as long as the excerpt. */
et_plot_subject et_plot_excerpt_finish(et_plot_excerpt *excerpt, const et_flow *flow);

/* Takes NULL too. */
void et_plot_excerpt_free(et_plot_excerpt *excerpt);

#endif
