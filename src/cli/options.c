#include "options.h"

#include "eifeltrace/base/text.h"
#include <assert.h>
#include <getopt.h>
#include <string.h>

enum {
    MAX_OPTIONS = 64,
    FIRST_CODE = 256, /* getopt's code for the first option; letters stand for themselves */
};

typedef struct {
    const et_command *command;
    et_option options[MAX_OPTIONS];
    size_t count;
    struct option longs[MAX_OPTIONS + 1];
    char letters[2 * MAX_OPTIONS + 2];
} parser;

static void add_option(parser *self, et_option option)
{
    assert(self->count < MAX_OPTIONS);
    int code = FIRST_CODE + (int)self->count;
    self->longs[self->count] =
        (struct option){option.name, option.argument ? required_argument : no_argument, NULL, code};
    self->options[self->count++] = option;
    if (option.letter) {
        char *end = strchr(self->letters, '\0');
        end[0] = option.letter;
        end[1] = option.argument ? ':' : '\0';
    }
}

static et_word synopsis(const et_option *option)
{
    et_word letter = option->letter ? et_text_word("-%c,", option->letter) : et_text_word("   ");
    return et_text_word("%s --%s %s", letter.text, option->name,
                        option->argument ? option->argument : "");
}

static _Noreturn void exit_with_help(const parser *self)
{
    const et_command *command = self->command;
    size_t width = 0;
    for (size_t i = 0; i < self->count; i++) {
        size_t length = strlen(synopsis(&self->options[i]).text);
        if (self->options[i].help && length > width)
            width = length;
    }
    printf("Usage: eifeltrace %s %s\n%s\n", command->name, command->usage, command->description);
    for (const et_option *option = self->options; option < self->options + self->count; option++)
        if (option->help)
            printf("  %-*s  %s\n", (int)width, synopsis(option).text, option->help);
    printf("\nExamples:\n%s", command->examples);
    et_exit_printed();
}

static const et_option *find_option(const parser *self, int code)
{
    for (size_t i = 0; code != 0 && i < self->count; i++)
        if (code == self->options[i].letter || code == FIRST_CODE + (int)i)
            return &self->options[i];
    return NULL;
}

static _Noreturn void exit_unknown(const parser *self, const char *typed)
{
    et_word name = et_text_word("%.*s", (int)strcspn(typed + 2, "="), typed + 2);
    const char *first = NULL;
    const char *similar = NULL;
    for (size_t i = 0; i < self->count; i++) {
        const char *known = self->options[i].name;
        if (strncmp(known, name.text, strlen(name.text)) == 0) {
            if (first)
                et_exit_usage(self->command, "'--%s' could be --%s or --%s", name.text, first,
                              known);
            first = known;
        }
        if (!similar && et_is_misspelling(name.text, known))
            similar = known;
    }
    if (similar)
        et_exit_usage(self->command, "unknown option '--%s'; did you mean --%s?", name.text,
                      similar);
    et_exit_usage(self->command, "%s has no option '--%s'", self->command->name, name.text);
}

static _Noreturn void exit_refused(const parser *self, const char *typed)
{
    const et_option *option = find_option(self, optopt);
    if (option && option->argument)
        et_exit_usage(self->command, "--%s needs a value: --%s %s", option->name, option->name,
                      option->argument);
    if (option)
        et_exit_usage(self->command, "--%s takes no value", option->name);
    if (optopt != 0)
        et_exit_usage(self->command, "%s has no option '-%c'", self->command->name, optopt);
    exit_unknown(self, typed);
}

et_operands et_options_parse(const et_command *command, const et_option *options, size_t count,
                             int argc, char **argv)
{
    parser self = {.command = command, .letters = ":"};
    bool wants_help = false;
    bool wants_version = false;
    for (size_t i = 0; i < count; i++)
        add_option(&self, options[i]);
    add_option(&self, (et_option){.name = "help", .letter = 'h', .given = &wants_help});
    add_option(&self, (et_option){.name = "version", .letter = 'V', .given = &wants_version});

    int code;
    while ((code = getopt_long(argc, argv, self.letters, self.longs, NULL)) != -1) {
        const et_option *option = find_option(&self, code);
        if (!option)
            exit_refused(&self, argv[optind - 1]);
        et_error expected;
        if (!et_option_store(option, optarg, &expected))
            et_exit_usage(command, "--%s takes %s, not '%s'", option->name, expected.message,
                          optarg);
        if (wants_help)
            exit_with_help(&self);
        if (wants_version)
            et_exit_version();
    }
    return (et_operands){(const char *const *)argv + optind, (size_t)(argc - optind)};
}
