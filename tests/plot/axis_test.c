#include "fixture.h"

static const struct {
    et_scale scale;
    et_interval span;
    const char *unit;
    const char *labels;
} axes[] = {
    {ET_SCALE_TIME, {-1, 42}, "s", "0|10|20|30|40|"},
    {ET_SCALE_TIME, {0.1, 0.55}, "s", "0.1|0.2|0.3|0.4|0.5|"},
    {ET_SCALE_TIME, {3600.00012, 3600.00048}, "s", "3,600.0002|3,600.0003|3,600.0004|"},
    {ET_SCALE_BYTES, {-0.5, 1.5}, "bytes", "0|1|"},
    {ET_SCALE_BYTES, {-2500, 6000}, "kB", "−2|0|2|4|6|"},
    {ET_SCALE_BYTES, {0, 2.2e9}, "GB", "0.0|0.5|1.0|1.5|2.0|"},
    {ET_SCALE_BYTES, {5000000100, 5000004000}, "kB", "5,000,001|5,000,002|5,000,003|5,000,004|"},
    {ET_SCALE_DURATION, {0, 0.22}, "ms", "0|50|100|150|200|"},
    {ET_SCALE_LOG_DURATION, {-4.2, 0.3}, NULL, "100 µs|1 ms|10 ms|100 ms|1 s|"},
    {ET_SCALE_LOG_DURATION, {-0.8, 0.4}, NULL, "200 ms|500 ms|1 s|2 s|"},
    {ET_SCALE_ROWS, {-2.7, 1.4}, NULL, "2|1|0|"},
};

TEST_LOOP(ticks_are_round_and_have_a_unit, ET_COUNT(axes))
{
    et_ticks ticks = et_axis_ticks(axes[_i].scale, axes[_i].span, 5);
    et_phrase labels = {""};
    for (size_t i = 0; i < ticks.count; i++)
        et_phrase_append(&labels, "%s|", ticks.items[i].label.text);
    ck_assert_str_eq(labels.text, axes[_i].labels);
    ck_assert_pstr_eq(ticks.unit, axes[_i].unit);
}

TEST(rounds_up_to_one_two_or_five)
{
    ck_assert_double_eq(et_round_up(8497), 10000);
    ck_assert_double_eq(et_round_up(2000), 2000);
    ck_assert_double_eq(et_round_up(20001), 50000);
}
