#include "eifeltrace/base/thread.h"

#include "signal_mask.h"

#include <sched.h>
#include <unistd.h>

enum {
    STACK_SIZE = 1 << 20 /* the default of 8 MB counts against ulimit -v */
};

int et_thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument)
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
#ifdef __linux__
    if (!failure)
        (void)pthread_setname_np(*thread, name);
#else
    (void)name;
#endif
    return failure;
}

unsigned et_processor_count(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (unsigned)CPU_COUNT(&allowed);
#endif
    const long count = sysconf(_SC_NPROCESSORS_ONLN);
    return count > 1 ? (unsigned)count : 1;
}
