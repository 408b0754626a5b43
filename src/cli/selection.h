/* The options that choose what a command covers: --flow, --from and --to. */
#ifndef EIFELTRACE_CLI_SELECTION_H
#define EIFELTRACE_CLI_SELECTION_H

#include "settings.h"

et_option et_option_flow(et_settings *settings, const char *help);
et_option et_option_from(et_settings *settings, const char *help);
et_option et_option_to(et_settings *settings, const char *help);

/* Whether --flow takes it, as it does all if it is not given. A stretch will do. */
bool et_is_flow_chosen(const et_settings *settings, const et_flow *flow);

/* Says that --flow took none of the capture's `count` flows. Returns false. */
bool et_fail_no_such_flow(const et_settings *settings, uint64_t count, et_error *error);

#endif
