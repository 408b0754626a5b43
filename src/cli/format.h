/* The choice of a report's format, and the check of its name. */
#ifndef EIFELTRACE_CLI_FORMAT_H
#define EIFELTRACE_CLI_FORMAT_H

#include "eifeltrace/report/report.h"
#include "settings.h"

/* Zero holds the default. */
typedef struct {
    int format;
    bool has_format;
    bool wants_json;
    int key;
    bool has_key;
} et_format_choice;

et_option et_option_format(et_format_choice *choice);
et_option et_option_json(et_format_choice *choice);
et_option et_option_by(et_format_choice *choice);

et_grouping et_grouping_chosen(const et_format_choice *choice);

/* The options that say what becomes of a report, for a command's table. */
#define ET_REPORT_OPTIONS(choice, settings)                                                        \
    et_option_by(choice), et_option_format(choice), et_option_json(choice),                        \
        et_option_output(settings, "write the report to FILE")

/* Without either option, the output's extension decides. Exits if any of the three disagree. */
et_format et_format_chosen(const et_format_choice *choice, const et_command *command,
                           const char *output);

/* Fails if the name says that the file holds what no report does. `path` may be NULL. */
bool et_check_report_name(const char *path, et_error *error);

#endif
