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
} et_format_choice;

et_option et_option_format(et_format_choice *choice);
et_option et_option_json(et_format_choice *choice);

/* Without either option, the output's extension decides. Exits if the two options disagree. */
et_format et_format_chosen(const et_format_choice *choice, const et_command *command,
                           const char *output);

/*
 * Fails if the name for a text is that of a capture, a picture or a packed file. Thus a slip such
 * as "-o *.pcap" costs no capture. `path` may be NULL.
 */
bool et_check_report_name(const char *path, et_error *error);

#endif
