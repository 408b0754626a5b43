#include "signals.h"

#include "eifeltrace/base/array.h"
#include "eifeltrace/base/output.h"

volatile sig_atomic_t et_interrupted;

static void handle(int number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

/* What nohup or a shell's background job ignores stays ignored. */
static void handle_unless_ignored(int number, void (*handler)(int))
{
    struct sigaction before;
    if (sigaction(number, NULL, &before) == 0 && before.sa_handler != SIG_IGN)
        handle(number, handler);
}

static void die(int number)
{
    et_output_remove_pending();
    handle(number, SIG_DFL);
    (void)raise(number);
}

static void note_interrupt(int number)
{
    et_interrupted = 1;
    handle(number, die);
}

void et_signals_init(void)
{
    static const int fatal[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGXCPU};
    for (size_t i = 0; i < ET_COUNT(fatal); i++)
        handle_unless_ignored(fatal[i], die);
    handle(SIGPIPE, die);
    handle(SIGXFSZ, SIG_IGN); /* the write then fails, and says why */
}

void et_signals_defer_interrupt(void)
{
    if (!et_interrupted)
        handle_unless_ignored(SIGINT, note_interrupt);
}

void et_signals_deliver_interrupt(void)
{
    if (et_interrupted)
        die(SIGINT);
}
