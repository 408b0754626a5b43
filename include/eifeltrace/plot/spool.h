/* Keeps the traces of many open flows in one scratch file, so that one pass can draw them all. */
#ifndef EIFELTRACE_PLOT_SPOOL_H
#define EIFELTRACE_PLOT_SPOOL_H

#include "eifeltrace/base/error.h"
#include "eifeltrace/flow/trace.h"

typedef struct et_spool et_spool;

/* Where one flow's packets lie in the file. It starts as NULL. */
typedef struct et_spooled et_spooled;

/* NULL on failure. */
et_spool *et_spool_open(et_error *error);

/* Appends the next part of a flow's trace. Different flows may do so on different threads. */
bool et_spool_write(et_spool *spool, et_spooled **flow, const et_trace *part, et_error *error);

/* The whole trace. The caller frees its items, even on failure. */
bool et_spool_read(const et_spool *spool, const et_spooled *flow, et_trace *trace, et_error *error);

/* Both take NULL too. */
void et_spooled_free(et_spooled *flow);
void et_spool_close(et_spool *spool);

#endif
