/* The choice of a report's format, for analyze and merge. */
#ifndef EIFELTRACE_CLI_FORMAT_H
#define EIFELTRACE_CLI_FORMAT_H

#include "eifeltrace/report/report.h"
#include "settings.h"

/* Zero holds the default. */
typedef struct {
    int format;
    bool has_format;
    bool wants_json;
} et_format_choice;

et_option et_option_format(et_format_choice *choice);
et_option et_option_json(et_format_choice *choice);

/* Without either option, the output's extension decides. Exits if the two options disagree. */
et_format et_format_chosen(const et_format_choice *choice, const et_command *command,
                           const char *output);

#endif
