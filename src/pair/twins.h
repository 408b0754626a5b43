/* Pairs the packets in two excerpts of one connection. */
#ifndef EIFELTRACE_PAIR_TWINS_H
#define EIFELTRACE_PAIR_TWINS_H

#include "clock.h"

/* What one pair of excerpts leaves for the next. Zero at first; free `samples`. */
typedef struct {
    bool is_paired;
    bool has_same_point; /* some excerpts seem to be captured at one place */
    et_side near_side;
    bool duplicates_packets[2]; /* by side */
    et_clock_samples samples;
} et_twins_memory;

typedef struct {
    et_excerpt excerpts[2]; /* by et_pair_capture, as are the next two */
    bool *has_drops;        /* set where the excerpts show it */
    et_fate *fates[2];      /* the result, by packet; all zero if the excerpts do not pair */
    et_range wholes[2];     /* by side: the bytes of which the excerpts hold every segment */
    et_anchor latest;       /* the last packet that was found in both, or zero */
} et_twins;

/* Fails only for lack of memory. */
bool et_twins_pair(et_twins *twins, et_twins_memory *memory);

void et_twins_free(et_twins *twins);

#endif
