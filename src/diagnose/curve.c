#include "curve.h"

#include "tally.h"

#include <stdlib.h>
#include <string.h>

/* A stored curve is its shift and first bin, then the two numbers of each bin. */
enum {
    HEAD = 2,
    MAX_SHIFT = 58,
};

_Static_assert(HEAD + 2 * ET_CURVE_BINS <= ET_MAX_SERIES, "a curve fits a series");

static void add_bin(et_curve_bin *bin, et_curve_bin more)
{
    *bin = (et_curve_bin){et_sum(bin->passed, more.passed), et_sum(bin->lost, more.lost)};
}

static void widen(et_curve *curve)
{
    for (int64_t i = 1; i < curve->count; i++) {
        const et_curve_bin bin = curve->bins[i];
        curve->bins[i] = (et_curve_bin){0};
        add_bin(&curve->bins[(i + (curve->first & 1)) / 2], bin);
    }
    if (curve->count)
        curve->count = (curve->count + (curve->first & 1) + 1) / 2;
    curve->first /= 2;
    curve->shift++;
}

et_curve_bin *et_curve_at(et_curve *curve, et_time time)
{
    time = et_max(0, time);
    if ((uint64_t)((time >> curve->shift) - curve->first) < (uint64_t)curve->count)
        return &curve->bins[(time >> curve->shift) - curve->first];
    if (!curve->count)
        curve->first = time >> curve->shift;
    int64_t place = (time >> curve->shift) - curve->first;
    while (place >= ET_CURVE_BINS || curve->count - place > ET_CURVE_BINS) {
        widen(curve);
        place = (time >> curve->shift) - curve->first;
    }
    if (place < 0) {
        memmove(&curve->bins[-place], curve->bins, (size_t)curve->count * sizeof *curve->bins);
        memset(curve->bins, 0, (size_t)-place * sizeof *curve->bins);
        curve->first += place;
        curve->count -= place;
        place = 0;
    }
    curve->count = et_max(curve->count, place + 1);
    return &curve->bins[place];
}

bool et_curve_store(const et_curve *curve, et_trouble_share *share)
{
    const size_t count = HEAD + 2 * (size_t)curve->count;
    int64_t *numbers = malloc(count * sizeof *numbers);
    if (!numbers)
        return false;
    numbers[0] = curve->shift;
    numbers[1] = curve->first;
    for (int64_t i = 0; i < curve->count; i++) {
        numbers[HEAD + 2 * i] = curve->bins[i].passed;
        numbers[HEAD + 2 * i + 1] = curve->bins[i].lost;
    }
    share->series.items = numbers;
    share->series.count = share->series.capacity = count;
    return true;
}

void et_curve_add_stored(et_curve *curve, const et_trouble_share *share)
{
    const int64_t *numbers = share->series.items;
    if (share->series.count <= HEAD || share->series.count > ET_MAX_SERIES)
        return;
    const int64_t shift = numbers[0];
    const int64_t first = numbers[1];
    if (shift < 0 || shift > MAX_SHIFT || first < 0 || first > ET_TIME_MAX >> shift)
        return;
    const int64_t count =
        et_min((int64_t)(share->series.count - HEAD) / 2, (ET_TIME_MAX >> shift) - first + 1);
    while (curve->shift < shift)
        widen(curve);
    for (int64_t i = 0; i < count; i++)
        add_bin(et_curve_at(curve, (first + i) << shift),
                (et_curve_bin){numbers[HEAD + 2 * i], numbers[HEAD + 2 * i + 1]});
}
