#include "eifeltrace/base/range_map.h"
#include "support/suite.h"

typedef struct {
    et_range range;
    int64_t label;
} item;

static et_range_map map;

static void add(et_seq start, et_seq end)
{
    item *added = et_range_map_insert(&map, (et_range){start, end});
    ck_assert_ptr_nonnull(added);
    added->label = start;
}

/* Walks the map, which must hold `count` items of `size` bytes from `start` on. */
static void expect_tiling(et_seq start, int64_t size, int64_t count)
{
    const et_range all = {INT32_MIN, INT32_MAX};
    ck_assert_int_eq(map.count, count);
    for (item *at = et_range_map_find(&map, all); at; at = et_range_map_next(&map, at, all)) {
        if (at->range.start != start || at->range.end != start + size)
            ck_abort_msg("no item at %lld", (long long)start);
        start += size;
        count--;
    }
    ck_assert_int_eq(count, 0);
}

TEST(seek_finds_the_item_or_the_next_one)
{
    et_range_map_init(&map, sizeof(item));
    ck_assert_ptr_null(et_range_map_seek(&map, 0));
    add(30, 40);
    add(10, 20);
    ck_assert_int_eq(((item *)et_range_map_seek(&map, 19))->label, 10);
    ck_assert_int_eq(((item *)et_range_map_seek(&map, 20))->label, 30);
    ck_assert_ptr_null(et_range_map_seek(&map, 40));
    ck_assert_ptr_null(et_range_map_find(&map, (et_range){20, 30}));
    et_range_map_free(&map);
}

TEST(inserts_in_any_order_come_out_sorted)
{
    et_range_map_init(&map, sizeof(item));
    for (int64_t i = 0; i < 5000; i++)
        add(i * 1237 % 5000 * 10, i * 1237 % 5000 * 10 + 10);
    expect_tiling(0, 10, 5000);
    et_range_map_free(&map);
}

TEST(a_split_copies_the_item)
{
    et_range_map_init(&map, sizeof(item));
    for (int64_t i = 0; i < 2000; i++)
        add(i * 30, i * 30 + 30);
    for (int64_t i = 0; i < 2000; i++) {
        et_seq start = i * 777 % 2000 * 30;
        ck_assert(et_range_map_split(&map, (et_range){start + 10, start + 20}));
        ck_assert_int_eq(((item *)et_range_map_seek(&map, start + 25))->label, start);
    }
    expect_tiling(0, 10, 6000);
    et_range_map_free(&map);
}

TEST_LOOP(a_sliding_window_keeps_its_items, 3)
{
    const int64_t width = (int64_t[]){1, 40, 1000}[_i];
    et_range_map_init(&map, sizeof(item));
    for (int64_t i = 0; i < 3000; i++) {
        add(i * 10, i * 10 + 10);
        if (map.count > width)
            et_range_map_drop_first(&map);
    }
    et_range_map_shrink(&map);
    expect_tiling((3000 - width) * 10, 10, width);
    while (et_range_map_first(&map))
        et_range_map_drop_first(&map);
    add(0, 10);
    expect_tiling(0, 10, 1);
    et_range_map_free(&map);
}
