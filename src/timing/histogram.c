#include "eifeltrace/timing/histogram.h"

#include "eifeltrace/base/range.h"
#include "eifeltrace/base/sort.h"

enum {
    FIRST_PRECISION = 20
};

/* The middle of the values that share its leading bits. */
static et_time rounded(et_time value, int precision)
{
    int64_t size = llabs(value);
    int lost = 0;
    while (precision > 0 && size >> lost >> precision != 0)
        lost++;
    if (lost > 0)
        size = (size >> lost << lost) + (INT64_C(1) << (lost - 1));
    return value < 0 ? -size : size;
}

static int compare_bins(const void *a, const void *b)
{
    return ET_COMPARE(((const et_histogram_bin *)a)->value, ((const et_histogram_bin *)b)->value);
}

/* Rounding keeps the order, so equal values end up side by side. */
static void merge_sorted(et_histogram *histogram)
{
    et_histogram_bin *bins = histogram->bins.items;
    size_t kept = 0;
    for (size_t i = 0; i < histogram->bins.count; i++) {
        et_histogram_bin bin = {rounded(bins[i].value, histogram->precision), bins[i].count};
        if (kept > 0 && bins[kept - 1].value == bin.value)
            bins[kept - 1].count += bin.count;
        else
            bins[kept++] = bin;
    }
    histogram->bins.count = kept;
}

static void make_room(et_histogram *histogram)
{
    ET_SORT(&histogram->bins, compare_bins);
    merge_sorted(histogram);
    while (histogram->bins.count > ET_HISTOGRAM_ROOM / 2) {
        histogram->precision =
            histogram->precision == 0 ? FIRST_PRECISION : histogram->precision - 1;
        merge_sorted(histogram);
    }
}

bool et_histogram_add(et_histogram *histogram, et_time value)
{
    if (histogram->bins.count == ET_HISTOGRAM_ROOM)
        make_room(histogram);
    et_histogram_bin *bin = ET_ARRAY_PUSH(&histogram->bins);
    if (!bin)
        return false;
    *bin = (et_histogram_bin){value, 1};
    et_spread *spread = &histogram->spread;
    spread->min = spread->count == 0 ? value : et_min(spread->min, value);
    spread->max = spread->count == 0 ? value : et_max(spread->max, value);
    spread->sum += (double)value;
    spread->count++;
    return true;
}

et_time et_histogram_value(et_histogram *histogram, uint64_t rank)
{
    ET_SORT(&histogram->bins, compare_bins);
    const et_histogram_bin *bin = histogram->bins.items;
    for (; rank >= bin->count; bin++)
        rank -= bin->count;
    return et_max(histogram->spread.min, et_min(bin->value, histogram->spread.max));
}

et_spread et_histogram_spread(et_histogram *histogram)
{
    et_spread spread = histogram->spread;
    if (spread.count > 0) {
        et_time lower = et_histogram_value(histogram, (spread.count - 1) / 2);
        spread.median = lower + (et_histogram_value(histogram, spread.count / 2) / 2 - lower / 2);
    }
    return spread;
}

void et_histogram_free(et_histogram *histogram)
{
    free(histogram->bins.items);
    *histogram = (et_histogram){0};
}
