#include "command.h"
#include "signals.h"

#include "eifeltrace/base/array.h"
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const et_command *const commands[] = {
    &et_analyze_command, &et_explain_command,  &et_plot_command,  &et_annotate_command,
    &et_timers_command,  &et_simulate_command, &et_merge_command,
};

static _Noreturn void exit_with_help(void)
{
    puts("Usage: eifeltrace [COMMAND] [OPTIONS] CAPTURE...\n"
         "Says of each TCP retransmission in a capture whether it was spurious (the data\n"
         "had got through anyway) or genuine (the data was lost).\n"
         "\n"
         "Commands:");
    for (size_t i = 0; i < ET_COUNT(commands); i++)
        printf("  %-9s %s\n", commands[i]->name, commands[i]->summary);
    puts("\n"
         "'eifeltrace help COMMAND' lists a command's options. See also --version.\n"
         "\n"
         "Examples:\n"
         "  eifeltrace upload.pcap\n"
         "  eifeltrace --flow 0 upload.pcap\n"
         "  eifeltrace --json --receiver server.pcap client.pcap\n"
         "  eifeltrace plot -o upload.png upload.pcap");
    et_exit_printed();
}

static const et_command *find_command(const char *name)
{
    for (size_t i = 0; i < ET_COUNT(commands); i++)
        if (strcmp(name, commands[i]->name) == 0)
            return commands[i];
    return NULL;
}

static void refuse_misspelled_command(const char *word)
{
    for (size_t i = 0; i < ET_COUNT(commands); i++)
        if (et_is_misspelling(word, commands[i]->name))
            et_exit_usage(NULL, "unknown command '%s'; did you mean '%s'?", word,
                          commands[i]->name);
}

/* As in "eifeltrace upload.pcap plot", which would look for a capture named plot. */
static void refuse_late_command(int argc, char **argv)
{
    for (int i = 2; i < argc && strcmp(argv[i - 1], "--") != 0; i++) {
        const et_command *command = find_command(argv[i]);
        bool is_output = strcmp(argv[i - 1], "-o") == 0 || strncmp(argv[i - 1], "--o", 3) == 0;
        if (command && !is_output && access(argv[i], F_OK) != 0)
            et_exit_usage(command, "the command comes first: eifeltrace %s %s", command->name,
                          command->usage);
    }
}

static int run_help(char *name)
{
    if (!name || name[0] == '-' || strcmp(name, "help") == 0)
        exit_with_help();
    const et_command *command = find_command(name);
    if (!command) {
        refuse_misspelled_command(name);
        et_exit_usage(NULL, "unknown command '%s'", name);
    }
    char option[] = "--help";
    return command->run(2, (char *[]){name, option, NULL});
}

static int run(int argc, char **argv)
{
    if (argc < 2)
        et_exit_usage(NULL, "name a capture, as in 'eifeltrace upload.pcap', or - for a pipe");
    const char *word = argv[1];
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
        exit_with_help();
    if (strcmp(word, "--version") == 0 || strcmp(word, "version") == 0)
        et_exit_version();
    if (strcmp(word, "help") == 0)
        return run_help(argv[2]);
    const et_command *command = find_command(word);
    if (command)
        return command->run(argc - 1, argv + 1);
    if (!strpbrk(word, "./-") && access(word, F_OK) != 0)
        refuse_misspelled_command(word);
    refuse_late_command(argc, argv);
    return et_analyze_command.run(argc, argv);
}

int main(int argc, char **argv)
{
    /* Whole lines, so that those of parallel runs do not mix. */
    (void)setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    et_signals_init();
    int status = run(argc, argv);
    et_signals_deliver_interrupt();
    return status;
}
