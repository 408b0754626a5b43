#include "../../src/report/merge/frame_set.h"
#include "support/suite.h"

TEST(ranks_across_words_and_blocks)
{
    et_frame_set set;
    ck_assert(et_frame_set_init(&set, 4096));
    for (uint64_t frame = 4096; frame > 1; frame -= 3)
        ck_assert(et_frame_set_add(&set, frame));
    et_frame_set_seal(&set);
    for (uint64_t frame = 0; frame <= 4100; frame++) {
        uint64_t rank;
        bool is_member = et_frame_set_rank(&set, frame, &rank);
        ck_assert(is_member == (frame % 3 == 1 && frame > 1 && frame <= 4096));
        if (is_member)
            ck_assert_uint_eq(rank, frame / 3 - 1);
    }
    et_frame_set_free(&set);
}

TEST(refuses_repeats_and_frames_out_of_range)
{
    et_frame_set set;
    ck_assert(et_frame_set_init(&set, 10));
    ck_assert(et_frame_set_add(&set, 10));
    ck_assert(!et_frame_set_add(&set, 10));
    ck_assert(!et_frame_set_add(&set, 0));
    ck_assert(!et_frame_set_add(&set, 11));
    et_frame_set_free(&set);
}
