/*
 * The longest silences are cut, if each is longer than all that stays, and if marks crowd each
 * other in what stays. Lone packets and their ACKs, such as probes that back off, read best on an
 * even axis.
 */
#include "silence.h"

#include "eifeltrace/base/sort.h"

enum {
    SLOTS = 2048, /* a silence shorter than one of them is not worth a break */
    CROWD = 3,    /* marks at different times, each close on the last */
};

static const double crowded_share = 0.01;
static const double most_kept_share = 1.0 / 3;
static const double edge_share = 0.04; /* of what stays: the room on each side of a break */
static const double least_kept = 1e-5;

typedef struct {
    et_interval x;
    size_t times; /* different ones; exact up to CROWD */
} slot;

static void add_time(slot *slots, et_interval all, double x)
{
    slot *own = &slots[(size_t)((x - all.low) / et_interval_length(all) * SLOTS)];
    own->times += x != own->x.low && x != own->x.high;
    et_interval_include(&own->x, x);
}

/* Sorts the marks' times into slots, which saves sorting them. */
static void fill_slots(const et_figure *figure, et_interval x, slot *slots)
{
    for (size_t i = 0; i <= SLOTS; i++)
        slots[i] = (slot){ET_INTERVAL_EMPTY, 0};
    add_time(slots, x, x.low);
    add_time(slots, x, x.high);
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++) {
        const et_series *series = &figure->series[layer];
        if (et_layer_style(layer)->depth == ET_DEPTH_BAND)
            continue;
        for (const et_mark *mark = series->marks.items; mark != et_series_end(series); mark++)
            if (et_interval_holds(x, mark->x))
                add_time(slots, x, mark->x);
    }
}

static int compare_lengths(const void *a, const void *b)
{
    const et_interval *first = a;
    const et_interval *second = b;
    int order = ET_COMPARE(et_interval_length(*second), et_interval_length(*first));
    return order != 0 ? order : ET_COMPARE(first->low, second->low);
}

static int compare_starts(const void *a, const void *b)
{
    return ET_COMPARE(((const et_interval *)a)->low, ((const et_interval *)b)->low);
}

/* Fills `silences` with the longest first. Finds none if no marks crowd each other. */
static size_t find_silences(const et_figure *figure, et_interval x, et_interval *silences)
{
    slot slots[SLOTS + 1];
    fill_slots(figure, x, slots);
    size_t count = 0;
    size_t run = 0;
    bool is_crowded = false;
    double last = x.low;
    for (size_t i = 0; i <= SLOTS; i++) {
        if (slots[i].times == 0)
            continue;
        double silence = slots[i].x.low - last;
        if (silence > 0)
            silences[count++] = (et_interval){last, slots[i].x.low};
        run = slots[i].times + (silence < et_interval_length(x) * crowded_share ? run : 0);
        is_crowded = is_crowded || run >= CROWD;
        last = slots[i].x.high;
    }
    qsort(silences, count, sizeof *silences, compare_lengths);
    return is_crowded ? count : 0;
}

bool et_break_silences(const et_figure *figure, et_panel *panel, et_interval x, double margin)
{
    et_interval silences[SLOTS + 1];
    double length = et_interval_length(x);
    size_t found = length > least_kept ? find_silences(figure, x, silences) : 0;
    size_t count = 0;
    double kept = length;
    double rest = length;
    for (size_t i = 0; i < found && i < ET_MAX_BREAKS; i++) {
        rest -= et_interval_length(silences[i]);
        if (rest >= least_kept && rest <= et_interval_length(silences[i]) &&
            rest <= length * most_kept_share) {
            count = i + 1;
            kept = rest;
        }
    }
    if (count == 0)
        return false;
    qsort(silences, count, sizeof *silences, compare_starts);
    double edge = kept * edge_share;
    panel->x = (et_interval){x.low - kept * margin, x.high + kept * margin};
    panel->breaks.count = count;
    for (size_t i = 0; i < count; i++) {
        panel->breaks.items[i].cut = (et_interval){silences[i].low + edge, silences[i].high - edge};
        panel->breaks.items[i].silence = et_interval_length(silences[i]);
    }
    return true;
}
