#include "fixture.h"

static const struct {
    et_scale scale;
    et_interval span;
    const char *unit;
    const char *labels;
} axes[] = {
    {ET_SCALE_BYTES, {-0.5, 1.5}, "bytes", "0|1|"},
    {ET_SCALE_BYTES, {-2500, 6000}, "kB", "−2|0|2|4|6|"},
    {ET_SCALE_BYTES, {0, 2.2e9}, "GB", "0.0|0.5|1.0|1.5|2.0|"},
    {ET_SCALE_BYTES, {5000000100, 5000004000}, "kB above 5.000000 GB", "1|2|3|4|"},
    {ET_SCALE_RATE, {0, 4.4e6}, "Mb/s", "0|1|2|3|4|"},
    {ET_SCALE_DURATION, {0, 0.22}, "ms", "0|50|100|150|200|"},
    {ET_SCALE_LOG_DURATION, {-4.2, 0.3}, "", "100 µs|1 ms|10 ms|100 ms|1 s|"},
    {ET_SCALE_LOG_DURATION, {-0.8, 0.4}, "", "200 ms|500 ms|1 s|2 s|"},
    {ET_SCALE_ROWS, {-2.7, 1.4}, "", "2|1|0|"},
};

static void assert_ticks(et_ticks ticks, const char *unit, const char *expected)
{
    et_phrase labels = {""};
    for (size_t i = 0; i < ticks.count; i++)
        et_phrase_append(&labels, "%s|", ticks.items[i].label.text);
    ck_assert_str_eq(labels.text, expected);
    ck_assert_str_eq(ticks.unit.text, unit);
}

TEST_LOOP(ticks_are_round_and_have_a_unit, ET_COUNT(axes))
{
    assert_ticks(et_axis_ticks(axes[_i].scale, axes[_i].span, 5), axes[_i].unit, axes[_i].labels);
}

static const struct {
    et_interval span;
    bool is_time_of_day;
    const char *unit;
    const char *labels;
} times[] = {
    {{-1, 42}, false, "s", "0|10|20|30|40|"},
    {{0.1, 0.55}, false, "s", "0.1|0.2|0.3|0.4|0.5|"},
    {{-0.0001, 0.009}, false, "ms", "0|2|4|6|8|"},
    {{3600.00012, 3600.00048}, false, "µs after 3,600.0001 s", "100|200|300|"},
    {{0, 125}, true, "UTC, 1970-01-02", "23:59:00|23:59:30|00:00:00|00:00:30|"},
    {{2.25, 2.258}, true, "ms after 23:58:52.250 UTC", "0|2|4|6|8|"},
};

TEST_LOOP(times_take_an_offset_or_the_time_of_day, ET_COUNT(times))
{
    et_calendar calendar = {times[_i].is_time_of_day, (2 * 86400 - 70) * ET_SECOND};
    assert_ticks(et_time_ticks(&(et_viewport){.x = times[_i].span}, calendar, 5), times[_i].unit,
                 times[_i].labels);
}

TEST(a_break_takes_one_strip_and_no_tick)
{
    et_viewport view = {
        .x = {0, 104}, .box = {0, 0, 400 + ET_BREAK_WIDTH, 1}, .breaks = {1, {{{2, 102}, 100}}}};
    ck_assert_double_eq(et_view_x(&view, 1), 100);
    ck_assert_double_eq(et_view_x(&view, 103), 300 + ET_BREAK_WIDTH);
    assert_ticks(et_time_ticks(&view, (et_calendar){0}, 5), "s", "0|1|2|102|103|104|");
}

TEST(rounds_up_to_one_two_or_five)
{
    ck_assert_double_eq(et_round_up(8497), 10000);
    ck_assert_double_eq(et_round_up(2000), 2000);
    ck_assert_double_eq(et_round_up(20001), 50000);
}
