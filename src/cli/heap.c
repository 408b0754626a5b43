#include "heap.h"

#include "eifeltrace/base/huge.h"
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>
#ifdef HAVE_MALLOPT
#include <malloc.h>
#endif

void et_heap_advise(void)
{
#if defined MADV_HUGEPAGE && defined M_TOP_PAD && defined M_ARENA_MAX
    static char *advised;
    char *end = sbrk(0);
    if (!advised) {
        /* The logs that one thread has done with make room for what the others keep. */
        (void)mallopt(M_ARENA_MAX, 1);
        advised = end;
    }
    if (end - advised < ET_HUGE_PAGE)
        return;
    /* Only untouched memory can become a huge page, so let the heap grow well ahead of its use. */
    (void)mallopt(M_TOP_PAD, 4 * ET_HUGE_PAGE);
    char *start = advised + (ET_HUGE_PAGE - (uintptr_t)advised % ET_HUGE_PAGE) % ET_HUGE_PAGE;
    (void)madvise(start, (size_t)(end - start), MADV_HUGEPAGE);
    advised = end;
#endif
}
