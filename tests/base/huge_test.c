#include "eifeltrace/base/huge.h"
#include "support/suite.h"

#include <stdint.h>
#include <stdlib.h>

TEST_LOOP(is_zero_and_aligned_at_any_size, 3)
{
    const size_t sizes[] = {100, ET_HUGE_PAGE / 2, ET_HUGE_PAGE + 100};
    uint8_t *block = et_huge_zeroed(sizes[_i], 1);
    ck_assert_ptr_nonnull(block);
    ck_assert_uint_eq((uintptr_t)block % (_i ? ET_HUGE_PAGE : 64), 0);
    ck_assert_uint_eq(block[0] | block[sizes[_i] - 1], 0);
    free(block);
}

TEST(refuses_a_size_that_overflows)
{
    ck_assert_ptr_null(et_huge_zeroed(SIZE_MAX / 8, 16));
}
