#include "heap.h"

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>
#ifdef HAVE_MALLOPT
#include <malloc.h>
#endif

enum {
    HUGE_PAGE = 2 << 20
};

void et_heap_advise(void)
{
#if defined MADV_HUGEPAGE && defined M_TOP_PAD
    static char *advised;
    char *end = sbrk(0);
    if (!advised)
        advised = end;
    if (end - advised < HUGE_PAGE)
        return;
    /* Only untouched memory can become a huge page, so let the heap grow well ahead of its use. */
    (void)mallopt(M_TOP_PAD, 4 * HUGE_PAGE);
    char *start = advised + (HUGE_PAGE - (uintptr_t)advised % HUGE_PAGE) % HUGE_PAGE;
    (void)madvise(start, (size_t)(end - start), MADV_HUGEPAGE);
    advised = end;
#endif
}
