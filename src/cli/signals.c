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

static bool is_handled_by(int number, void (*handler)(int))
{
    struct sigaction present;
    return sigaction(number, NULL, &present) == 0 && present.sa_handler == handler;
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

/* What nohup or a shell's background job ignores stays so, and a sanitizer keeps its handlers. */
static void clean_up_on(int number)
{
    if (is_handled_by(number, SIG_DFL))
        handle(number, die);
}

void et_signals_init(void)
{
    static const int fatal[] = {
        SIGHUP,  SIGINT,  SIGQUIT, SIGTERM, SIGALRM, SIGXCPU, SIGUSR1, SIGUSR2, SIGVTALRM,
        SIGPROF, SIGABRT, SIGBUS,  SIGFPE,  SIGILL,  SIGSEGV, SIGSYS,  SIGTRAP,
#ifdef __linux__ /* elsewhere these are absent or harmless */
        SIGIO,   SIGPWR,
#endif
    };
    for (size_t i = 0; i < ET_COUNT(fatal); i++)
        clean_up_on(fatal[i]);
#ifdef SIGRTMIN
    for (int number = SIGRTMIN; number <= SIGRTMAX; number++)
        clean_up_on(number);
#endif
    handle(SIGPIPE, die);
    handle(SIGXFSZ, SIG_IGN); /* the write then fails, and says why */
}

void et_signals_defer_interrupt(void)
{
    if (!et_interrupted && is_handled_by(SIGINT, die))
        handle(SIGINT, note_interrupt);
}

void et_signals_deliver_interrupt(void)
{
    if (et_interrupted)
        die(SIGINT);
}
