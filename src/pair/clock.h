/* What the anchors' times say of the two clocks, and of where each capture was taken. */
#ifndef EIFELTRACE_PAIR_CLOCK_H
#define EIFELTRACE_PAIR_CLOCK_H

#include "anchor.h"

/* Seconds a second. Quartz drifts by a twentieth of it, and NTP slews by a quarter. */
#define ET_MAX_DRIFT 2e-3

typedef enum {
    ET_PLACES_ONE_WAY, /* only packets in both directions tell a delay from an offset */
    ET_PLACES_SAME,
    ET_PLACES_APART,
} et_places;

/* With ET_PLACES_APART, sets the side that the first capture is nearer to. */
et_places et_clock_compare_places(const et_anchor_list *anchors, et_side *near_side);

typedef struct {
    size_t count;
    double longest;
} et_jumps;

/* How the clocks must have jumped, for no packet to arrive before it was sent. */
et_jumps et_clock_find_jumps(const et_anchor_list *anchors, et_side near_side);

/* An anchor's time in the first capture, and its gap. */
typedef struct {
    double time;
    double gap;
    et_side side;
} et_clock_sample;

typedef ET_ARRAY(et_clock_sample) et_clock_samples;

/* Adds the quickest anchors of each side and stretch. Fails only for lack of memory. */
bool et_clock_sample_anchors(et_clock_samples *samples, const et_anchor_list *anchors,
                             et_side near_side);

et_clock et_clock_estimate(const et_clock_samples *samples, et_side near_side);

#endif
