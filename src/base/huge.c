#include "eifeltrace/base/huge.h"

#include "eifeltrace/base/prefetch.h"
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    WORTH_A_PAGE = ET_HUGE_PAGE / 4
};

void *et_huge_zeroed(size_t count, size_t item_size)
{
    if (count > SIZE_MAX / 2 / item_size)
        return NULL;
    const size_t size = count * item_size;
    const size_t huge = (size + ET_HUGE_PAGE - WORTH_A_PAGE) / ET_HUGE_PAGE * ET_HUGE_PAGE;
    void *block = NULL;
    if (posix_memalign(&block, huge ? ET_HUGE_PAGE : ET_CACHE_LINE, huge > size ? huge : size) != 0)
        return NULL;
#ifdef MADV_HUGEPAGE
    if (huge)
        (void)madvise(block, huge, MADV_HUGEPAGE);
#endif
    return memset(block, 0, size);
}
