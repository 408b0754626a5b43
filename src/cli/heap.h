/* One heap for all threads, in huge pages once it is large: with many flows that saves a fifth. */
#ifndef EIFELTRACE_CLI_HEAP_H
#define EIFELTRACE_CLI_HEAP_H

/* Call it now and then while the heap may grow. Where the system cannot do it, it does nothing. */
void et_heap_advise(void);

#endif
