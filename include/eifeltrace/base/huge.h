/* Memory in huge pages, for tables that are read all over: with small ones each read misses the
 * TLB. */
#ifndef EIFELTRACE_BASE_HUGE_H
#define EIFELTRACE_BASE_HUGE_H

#include <stddef.h>

enum {
    ET_HUGE_PAGE = 2 << 20
};

/* As calloc(), but aligned to a cache line, and in huge pages where the size and the system allow.
 */
void *et_huge_zeroed(size_t count, size_t item_size);

#endif
