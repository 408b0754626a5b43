/*
 * GNU-style options, from a table that also prints the help. A command builds its table on the
 * stack, pointing at its own variables, which hold the defaults:
 *
 *     const et_option options[] = {
 *         {"frame", "N", "the frame to explain", .count = &frame, .min = 1, .given = &has_frame},
 *         et_option_filter(&settings),
 *     };
 */
#ifndef EIFELTRACE_CLI_OPTIONS_H
#define EIFELTRACE_CLI_OPTIONS_H

#include "command.h"
#include "eifeltrace/base/array.h"
#include "eifeltrace/base/time.h"

typedef struct {
    const char *name;
    const char *argument; /* "FILE"; NULL for a flag */
    const char *help;     /* one short line */
    char letter;          /* optional */
    bool *given;          /* optional; set when the option appears, and all that a flag needs */

    /* Where the argument goes: one of these. */
    const char **text;
    uint64_t *count;
    double *number;
    et_time *duration; /* "1.5" is seconds; also "200ms", "50us", "3s", "2min" */
    int *choice;       /* an index into `choices` */
    /* On failure the error says what was expected: "a size such as 800x600". */
    bool (*parse)(void *target, const char *argument, et_error *error);

    double min;                 /* of a count, a number, or a duration in seconds */
    double max;                 /* 0 for none */
    const char *const *choices; /* ends with NULL */
    void *target;               /* for `parse` */
} et_option;

typedef struct {
    const char *const *items;
    size_t count;
} et_operands;

/* Returns what is no option. Adds --help and --version, and exits on them and on wrong usage. */
et_operands et_options_parse(const et_command *command, const et_option *options, size_t count,
                             int argc, char **argv);

/* Stores the argument. On failure the error says what was expected. */
bool et_option_store(const et_option *option, const char *argument, et_error *error);

/* For `parse` functions. Each reads a plain decimal at *text and moves past it. */
bool et_scan_count(const char **text, uint64_t *count);
bool et_scan_number(const char **text, double *number);

#endif
