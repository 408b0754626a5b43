#include "eifeltrace/plot/spool.h"
#include "support/suite.h"

#include <stdlib.h>

TEST(interleaved_parts_come_back_as_whole_traces)
{
    et_error error;
    et_spool *spool = et_spool_open(&error);
    ck_assert_ptr_nonnull(spool);
    et_spooled *flows[2] = {NULL, NULL};
    uint64_t counts[2] = {0, 0};
    for (size_t round = 0; round < 10; round++) {
        size_t id = round % 2;
        et_packet packets[10];
        for (size_t i = 0; i < round; i++)
            packets[i] = (et_packet){.frame = ++counts[id], .from = (uint8_t)id};
        ck_assert(et_spool_write(spool, &flows[id], &(et_trace){.items = packets, .count = round},
                                 &error));
    }
    for (size_t id = 0; id < 2; id++) {
        et_trace trace;
        ck_assert(et_spool_read(spool, flows[id], &trace, &error));
        ck_assert_uint_eq(trace.count, counts[id]);
        for (size_t i = 0; i < trace.count; i++)
            ck_assert(trace.items[i].frame == i + 1 && trace.items[i].from == id);
        free(trace.items);
        et_spooled_free(flows[id]);
    }
    et_spool_close(spool);
}
