/* The program's commands, and how they end. */
#ifndef EIFELTRACE_CLI_COMMAND_H
#define EIFELTRACE_CLI_COMMAND_H

#include "eifeltrace/base/output.h"

enum {
    ET_EXIT_DONE = 0,
    ET_EXIT_FAILED = 1,
    ET_EXIT_USAGE = 2,
    ET_EXIT_DAMAGED = 3,
};

/* Its help, options included, must fit 24 lines of 80 columns. */
typedef struct {
    const char *name;
    const char *summary;     /* for the list of commands: "draw a flow's packets over time" */
    const char *usage;       /* after the name: "[OPTIONS] CAPTURE..." */
    const char *description; /* whole lines */
    const char *examples;    /* whole lines, indented by two spaces */
    int (*run)(int argc, char **argv); /* argv[0] is no argument; returns the exit status */
} et_command;

extern const et_command et_analyze_command;
extern const et_command et_annotate_command;
extern const et_command et_explain_command;
extern const et_command et_merge_command;
extern const et_command et_plot_command;
extern const et_command et_simulate_command;
extern const et_command et_timers_command;

/* Whether text for people may be coloured: on a terminal, and not under NO_COLOR. */
bool et_wants_colour(const et_output *output);

bool et_is_terminal_dumb(void);

/* Prints "eifeltrace: " and one line on standard error, safe for a terminal. */
void et_say(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Says what is wrong, points to the help of `command` (NULL: the program's), and exits. */
_Noreturn void et_exit_usage(const et_command *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Exits after help or a version on standard output, as failed if that could not be written. */
_Noreturn void et_exit_printed(void);

_Noreturn void et_exit_version(void);

/* Whether `typed` is a slip of the fingers for `name`. */
bool et_is_misspelling(const char *typed, const char *name);

#endif
