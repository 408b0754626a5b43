/* What the options of `eifeltrace plot` ask for. */
#ifndef EIFELTRACE_CLI_PLOT_REQUEST_H
#define EIFELTRACE_CLI_PLOT_REQUEST_H

#include "settings.h"

#include "eifeltrace/plot/figures.h"

typedef enum {
    ET_PLOT_SEQUENCE,
    ET_PLOT_TIMER,
    ET_PLOT_TIMELINE,
} et_plot_kind;

typedef struct {
    const et_command *command;
    et_settings settings;
    et_plot_kind kind;
    et_page_setup page;
    et_plot_options options;
    et_timer_options timer;
    uint64_t finding; /* from 1; 0 for none */
    et_side direction;
    bool has_direction;
    bool is_all;
} et_plot_request;

/* Exits on wrong usage. */
void et_plot_request_parse(et_plot_request *request, const et_command *command, int argc,
                           char **argv);

/* Of the files to write, without a dot. */
const char *et_plot_extension(const et_plot_request *request);

#endif
