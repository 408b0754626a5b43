/* Threads that leave all signals to the one that started them. */
#ifndef EIFELTRACE_BASE_THREAD_H
#define EIFELTRACE_BASE_THREAD_H

#include <pthread.h>

/* As pthread_create(): 0, or an error number. Tools such as top show the name. */
int et_thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument);

/* How many can run at once; at least 1. */
unsigned et_processor_count(void);

#endif
