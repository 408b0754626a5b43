/* Which flows, and which of their directions, `eifeltrace plot` draws. */
#ifndef EIFELTRACE_CLI_PLOT_CHOICE_H
#define EIFELTRACE_CLI_PLOT_CHOICE_H

#include "pipeline.h"
#include "plot_request.h"

typedef struct {
    uint64_t flow_id;
    uint64_t retransmissions;
    uint64_t bytes;
    et_side sender;
    bool is_drawable; /* as the kind of plot asked for */
} et_plot_choice;

typedef ET_ARRAY(et_plot_choice) et_plot_choices;

/* The direction asked for, or that of the zoom, or else the one with most retransmissions. */
et_plot_choice et_plot_choose_direction(const et_plot_request *request,
                                        const et_plot_subject *subject);

/*
 * Makes one pass. With --all, lists the flows with retransmissions, by id; otherwise, just the flow
 * with the most, if there is any flow.
 */
bool et_plot_choose_flows(et_pipeline *pipeline, const et_plot_request *request,
                          et_plot_choices *choices);

/* In the order of qsort() and bsearch(). */
int et_plot_compare_flow_ids(const void *a, const void *b);

#endif
