/*
 * An anchor's gap is the offset plus a delay in one direction, and the offset less a delay in the
 * other. So the offset lies between the least gap of the one and the greatest of the other. Queues
 * only ever add delay, so the quickest packets of each stretch of time show the drift.
 */
#include "clock.h"

#include "eifeltrace/base/sort.h"

#include <math.h>
#include <stdlib.h>

#define RESOLUTION 1.5e-6  /* two roundings to microseconds */
#define SMALLEST_JUMP 0.02 /* above the coarsest tick of a capture's clock */
#define JUMP_SETTLES 1.0   /* packets in flight show one jump several times */

enum {
    TURNS_PER_CROSSING = 8, /* fewer crossings may be a capture's own disorder */
    STRETCHES = 32,
    FEWEST_STRETCHES = 6,
    SIGNIFICANCE = 8, /* a drift must add up to this many times the scatter around it */
};

static double time_of(const et_anchor *anchor)
{
    return et_packet_seconds(anchor->in[ET_PAIR_FIRST]);
}

static bool has_majority(const size_t votes[2], size_t total, et_side *winner)
{
    *winner = votes[ET_CLIENT] > votes[ET_SERVER] ? ET_CLIENT : ET_SERVER;
    return votes[*winner] * 3 >= total * 2;
}

/*
 * Neighbours from opposite sides are compared, so that drift does not matter. Where they crossed
 * on the path, their order says it without any clock.
 */
et_places et_clock_compare_places(const et_anchor_list *anchors, et_side *near_side)
{
    size_t by_order[2] = {0}, by_time[2] = {0}, turns = 0;
    for (size_t i = 1; i < anchors->count; i++) {
        const et_anchor *anchor = &anchors->items[i], *previous = anchor - 1;
        if (et_anchor_side(anchor) == et_anchor_side(previous))
            continue;
        turns++;
        by_order[et_anchor_side(previous)] +=
            anchor->in[ET_PAIR_OTHER] < previous->in[ET_PAIR_OTHER];
        double round_trip = et_anchor_gap(anchor) - et_anchor_gap(previous);
        if (fabs(round_trip) > RESOLUTION)
            by_time[et_anchor_side(round_trip > 0 ? anchor : previous)]++;
    }
    if (turns == 0)
        return ET_PLACES_ONE_WAY;
    size_t crossings = by_order[ET_CLIENT] + by_order[ET_SERVER];
    bool is_apart =
        (crossings * TURNS_PER_CROSSING >= turns && has_majority(by_order, crossings, near_side)) ||
        has_majority(by_time, turns, near_side);
    return is_apart ? ET_PLACES_APART : ET_PLACES_SAME;
}

static bool is_new_jump(const et_anchor *anchor, const et_anchor *last_jump, double last_size)
{
    double shift = fabs(et_anchor_gap(anchor) - et_anchor_gap(last_jump));
    return fmax(fabs(time_of(anchor) - time_of(last_jump)), shift - last_size) > JUMP_SETTLES;
}

et_jumps et_clock_find_jumps(const et_anchor_list *anchors, et_side near_side)
{
    et_jumps jumps = {0};
    double lowest = -INFINITY, highest = INFINITY, last_size = 0;
    const et_anchor *last_jump = NULL;
    for (size_t i = 0; i < anchors->count; i++) {
        const et_anchor *anchor = &anchors->items[i];
        double drift = i > 0 ? ET_MAX_DRIFT * fabs(time_of(anchor) - time_of(anchor - 1)) : 0;
        lowest -= drift;
        highest += drift;
        if (et_anchor_side(anchor) == near_side)
            highest = fmin(highest, et_anchor_gap(anchor));
        else
            lowest = fmax(lowest, et_anchor_gap(anchor));
        if (lowest <= highest + SMALLEST_JUMP)
            continue;
        jumps.longest = fmax(jumps.longest, lowest - highest);
        if (!last_jump || is_new_jump(anchor, last_jump, last_size)) {
            jumps.count++;
            last_jump = anchor;
            last_size = lowest - highest;
        }
        lowest = -INFINITY;
        highest = INFINITY;
    }
    return jumps;
}

bool et_clock_sample_anchors(et_clock_samples *samples, const et_anchor_list *anchors,
                             et_side near_side)
{
    for (size_t stretch = 0; stretch < STRETCHES; stretch++) {
        const et_anchor *best[2] = {NULL, NULL};
        for (size_t i = anchors->count * stretch / STRETCHES;
             i < anchors->count * (stretch + 1) / STRETCHES; i++) {
            const et_anchor *anchor = &anchors->items[i];
            const et_side side = et_anchor_side(anchor);
            if (!best[side] ||
                (et_anchor_gap(anchor) < et_anchor_gap(best[side])) == (side == near_side))
                best[side] = anchor;
        }
        for (et_side side = ET_CLIENT; side <= ET_SERVER; side++) {
            if (!best[side])
                continue;
            et_clock_sample *sample = ET_ARRAY_PUSH(samples);
            if (!sample)
                return false;
            *sample = (et_clock_sample){time_of(best[side]), et_anchor_gap(best[side]), side};
        }
    }
    return true;
}

/* The samples of one side. `sign` times a gap grows with the delay. */
typedef struct {
    const et_clock_samples *samples;
    et_side side;
    double sign;
} direction;

static double excess(const direction *way, const et_clock_sample *sample, double drift)
{
    return way->sign * (sample->gap - drift * sample->time);
}

/* NULL if the side has none among these. */
static const et_clock_sample *quickest(const direction *way, size_t start, size_t end, double drift)
{
    const et_clock_sample *best = NULL;
    for (size_t i = start; i < end; i++) {
        const et_clock_sample *sample = &way->samples->items[i];
        if (sample->side == way->side &&
            (!best || excess(way, sample, drift) < excess(way, best, drift)))
            best = sample;
    }
    return best;
}

static int compare_doubles(const void *a, const void *b)
{
    return ET_COMPARE(*(const double *)a, *(const double *)b);
}

static double median(double *values, size_t count)
{
    qsort(values, count, sizeof *values, compare_doubles);
    return values[count / 2];
}

/* Theil and Sen's estimate: the median slope between any two. */
static double median_slope(const et_clock_sample *const *points, size_t count)
{
    double slopes[STRETCHES * STRETCHES / 2];
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < i; j++) {
            double span = points[i]->time - points[j]->time;
            if (span > 0)
                slopes[found++] = (points[i]->gap - points[j]->gap) / span;
        }
    }
    return found > 0 ? median(slopes, found) : 0;
}

typedef struct {
    double drift;
    double error; /* the scatter around it, over the time spanned */
} drift_fit;

static drift_fit fit_drift(const direction *way)
{
    const et_clock_sample *points[STRETCHES];
    size_t count = 0, total = way->samples->count;
    for (size_t i = 0; i < STRETCHES; i++) {
        points[count] = quickest(way, total * i / STRETCHES, total * (i + 1) / STRETCHES, 0);
        count += points[count] != NULL;
    }
    if (count < FEWEST_STRETCHES || points[count - 1]->time <= points[0]->time)
        return (drift_fit){0, INFINITY};
    double drift = median_slope(points, count), residues[STRETCHES];
    if (fabs(drift) > ET_MAX_DRIFT)
        return (drift_fit){0, INFINITY};
    for (size_t i = 0; i < count; i++)
        residues[i] = excess(way, points[i], drift);
    double level = median(residues, count);
    for (size_t i = 0; i < count; i++)
        residues[i] = fabs(residues[i] - level);
    double scatter = fmax(median(residues, count), RESOLUTION);
    return (drift_fit){drift, scatter / (points[count - 1]->time - points[0]->time)};
}

static et_time to_time(double seconds)
{
    double limit = et_time_seconds(ET_TIME_MAX / 2);
    return llround(fmax(-limit, fmin(seconds, limit)) * (double)ET_SECOND);
}

et_clock et_clock_estimate(const et_clock_samples *samples, et_side near_side)
{
    direction out = {samples, near_side, 1}, back = {samples, et_side_other(near_side), -1};
    drift_fit out_fit = fit_drift(&out), back_fit = fit_drift(&back);
    drift_fit fit = out_fit.error < back_fit.error ? out_fit : back_fit;
    double drift = fabs(fit.drift) > SIGNIFICANCE * fit.error ? fit.drift : 0;

    const et_clock_sample *upper = quickest(&out, 0, samples->count, drift);
    const et_clock_sample *lower = quickest(&back, 0, samples->count, drift);
    if (!upper && !lower)
        return (et_clock){0};
    double highest = excess(&out, upper ? upper : lower, drift);
    double lowest = excess(&out, lower ? lower : upper, drift);
    return (et_clock){.offset = to_time((highest + lowest) / 2),
                      .drift = drift,
                      .uncertainty = to_time(fabs(highest - lowest) / 2),
                      .is_two_way = upper && lower};
}
