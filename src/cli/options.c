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

/* Options that people bring along from tcpdump and tshark, or from another command. */
static _Noreturn void exit_foreign(const parser *self, const char *option)
{
    static const struct {
        const char *option;
        const char *advice;
    } habits[] = {
        {"-r", "; name the capture without it"},
        {"-w", "; name the output with -o"},
        {"-i", "; to capture, run 'tcpdump -s 160 -w FILE' first"},
        {"--frame", "; 'eifeltrace explain' has"},
        {"--episode", "; 'eifeltrace plot' has"},
    };
    const char *advice = "";
    for (size_t i = 0; i < ET_COUNT(habits); i++)
        if (strcmp(option, habits[i].option) == 0)
            advice = habits[i].advice;
    et_exit_usage(self->command, "%s has no option '%s'%s", self->command->name, option, advice);
}

/* As --csv for --format csv. */
static void refuse_bare_choice(const parser *self, const char *name)
{
    for (const et_option *option = self->options; option < self->options + self->count; option++)
        for (size_t i = 0; option->choices && option->choices[i]; i++)
            if (strcmp(name, option->choices[i]) == 0)
                et_exit_usage(self->command, "unknown option '--%s'; did you mean --%s %s?", name,
                              option->name, name);
}

/* As -json for --json. */
static void refuse_single_dash(const parser *self, const char *word)
{
    for (size_t i = 0; word && word[0] == '-' && word[1] == optopt && i < self->count; i++)
        if (strcmp(word + 1, self->options[i].name) == 0)
            et_exit_usage(self->command, "unknown option '%s'; did you mean -%s?", word, word);
}

static _Noreturn void exit_unknown(const parser *self, const char *typed)
{
    et_word name = et_text_word("%.*s", (int)strcspn(typed + 2, "="), typed + 2);
    refuse_bare_choice(self, name.text);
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
    exit_foreign(self, et_text_word("--%s", name.text).text);
}

static _Noreturn void exit_refused(const parser *self, char **argv)
{
    const et_option *option = find_option(self, optopt);
    if (option && option->argument)
        et_exit_usage(self->command, "--%s needs a value: --%s %s", option->name, option->name,
                      option->argument);
    if (option)
        et_exit_usage(self->command, "--%s takes no value", option->name);
    if (optopt == 0)
        exit_unknown(self, argv[optind - 1]);
    /* getopt moves past a word only with its last letter. */
    refuse_single_dash(self, argv[optind]);
    exit_foreign(self, et_text_word("-%c", optopt).text);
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
            exit_refused(&self, argv);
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
