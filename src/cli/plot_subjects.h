/* One pass that turns chosen flows into what a plot is made of: trace, verdicts and diagnosis. */
#ifndef EIFELTRACE_CLI_PLOT_SUBJECTS_H
#define EIFELTRACE_CLI_PLOT_SUBJECTS_H

#include "pipeline.h"

#include "eifeltrace/plot/figures.h"

typedef struct {
    void *context;
    bool (*is_chosen)(void *context, uint64_t flow_id); /* may run on any thread */
    /* The subject lasts only for the call, and its sender is yet to be chosen. */
    bool (*draw)(void *context, et_plot_subject *subject, et_error *error);
    bool is_spooled; /* the packets wait in a scratch file, and only one flow's come into memory */
} et_subject_pass;

bool et_run_subject_pass(et_pipeline *pipeline, const et_subject_pass *pass);

/* Needs a pass to have begun. */
et_plot_source et_plot_source_of(const et_pipeline *pipeline);

#endif
