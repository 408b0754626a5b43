#include "command.h"

#include "eifeltrace/base/range.h"
#include "eifeltrace/base/text.h"
#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

bool et_wants_colour(const et_output *output)
{
    const char *refusal = getenv("NO_COLOR");
    return output->is_terminal && !et_is_terminal_dumb() && !(refusal && *refusal);
}

bool et_is_terminal_dumb(void)
{
    const char *terminal = getenv("TERM");
    return terminal && strcmp(terminal, "dumb") == 0;
}

__attribute__((format(printf, 1, 0))) static void say(const char *format, va_list arguments)
{
    char line[2 * sizeof(et_error)];
    (void)vsnprintf(line, sizeof line, format, arguments);
    fputs("eifeltrace: ", stderr);
    et_text_put(stderr, line);
    fputc('\n', stderr);
    fflush(stderr);
}

void et_say(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
}

void et_exit_usage(const et_command *command, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
    fprintf(stderr, "Try 'eifeltrace %s%s--help'.\n", command ? command->name : "",
            command ? " " : "");
    exit(ET_EXIT_USAGE);
}

void et_exit_printed(void)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        exit(ET_EXIT_DONE);
    et_say("cannot write standard output: %s", strerror(errno));
    exit(ET_EXIT_FAILED);
}

void et_exit_version(void)
{
    puts(PACKAGE_STRING);
    et_exit_printed();
}

/* Letters added, dropped, changed or swapped with their neighbour. */
static bool is_within_edits(const char *a, const char *b, int edits)
{
    enum {
        LONGEST = 24
    };
    size_t rows = strlen(a);
    size_t columns = strlen(b);
    if (rows > LONGEST || columns > LONGEST)
        return false;
    int64_t cost[LONGEST + 1][LONGEST + 1] = {0};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = (int64_t)(i + j);
                continue;
            }
            bool differs = tolower((unsigned char)a[i - 1]) != b[j - 1];
            cost[i][j] =
                et_min(cost[i - 1][j - 1] + differs, et_min(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = et_min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[rows][columns] <= edits;
}

bool et_is_misspelling(const char *typed, const char *name)
{
    bool is_prefix = strlen(typed) >= 3 && strncmp(typed, name, strlen(typed)) == 0;
    return is_prefix || is_within_edits(typed, name, strlen(name) > 5 ? 2 : 1);
}
