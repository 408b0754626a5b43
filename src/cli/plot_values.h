/* Reads the arguments of plot's options that have a syntax of their own. See et_option's `parse`.
 */
#ifndef EIFELTRACE_CLI_PLOT_VALUES_H
#define EIFELTRACE_CLI_PLOT_VALUES_H

#include "eifeltrace/base/error.h"

/* "800x600" or "3.5x2.4in", into an et_page_setup. */
bool et_parse_page_size(void *target, const char *text, et_error *error);

/* "sequence,rtt", into the `panels` of et_plot_options. */
bool et_parse_panels(void *target, const char *text, et_error *error);

/* "29.8,42.8,hiccup", into an et_plot_mark. */
bool et_parse_mark(void *target, const char *text, et_error *error);

#endif
