#include "eifeltrace/base/thread.h"

#include "signal_mask.h"

#include <unistd.h>

enum {
    STACK_SIZE = 1 << 20 /* the default of 8 MB counts against ulimit -v */
};

int et_thread_start(pthread_t *thread, void *(*run)(void *), void *argument)
{
    pthread_attr_t attributes;
    int failure = pthread_attr_init(&attributes);
    if (failure)
        return failure;
    (void)pthread_attr_setstacksize(&attributes, STACK_SIZE);
    const sigset_t before = et_block_signals();
    failure = pthread_create(thread, &attributes, run, argument);
    et_restore_signals(before);
    pthread_attr_destroy(&attributes);
    return failure;
}

unsigned et_processor_count(void)
{
    const long count = sysconf(_SC_NPROCESSORS_ONLN);
    return count > 1 ? (unsigned)count : 1;
}
