/* A signal that ends the program first removes its unfinished output files. */
#ifndef EIFELTRACE_CLI_SIGNALS_H
#define EIFELTRACE_CLI_SIGNALS_H

#include <signal.h>

/* Set by a Ctrl-C that was deferred. */
extern volatile sig_atomic_t et_interrupted;

void et_signals_init(void);

/* From now on the first Ctrl-C only sets et_interrupted. A second one ends the program. */
void et_signals_defer_interrupt(void);

/* Ends the program by a deferred Ctrl-C, if there was one, so that a shell's loop stops too. */
void et_signals_deliver_interrupt(void);

#endif
