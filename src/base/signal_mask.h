/* Keeps signals out of the moments in which a temporary file could be left behind. */
#ifndef EIFELTRACE_BASE_SIGNAL_MASK_H
#define EIFELTRACE_BASE_SIGNAL_MASK_H

#include <pthread.h>
#include <signal.h>

static inline sigset_t et_block_signals(void)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    return before;
}

static inline void et_restore_signals(sigset_t before)
{
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

#endif
