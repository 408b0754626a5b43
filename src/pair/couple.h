/* The two halves of one connection, paired stretch by stretch as their logs come in. */
#ifndef EIFELTRACE_PAIR_COUPLE_H
#define EIFELTRACE_PAIR_COUPLE_H

#include "half.h"

#include "eifeltrace/pair/pairing.h"

/* One packet as the two captures show it, which says how far each has to be read. */
typedef struct {
    uint64_t frame; /* in the first; 0 for none */
    et_time times[2];
} et_sync;

/* What all couples share. Arrays go by et_pair_capture. */
typedef struct {
    et_pairing *results;
    bool keeps_traces;
    et_time positions[2]; /* how far each has been read */
    et_time starts[2];    /* since 1970 */
    bool has_drops[2];    /* by its file, or as any flow has shown */
    et_sync sync;         /* the latest */
    et_pair_summary summary;
    uint64_t clock_packets; /* of the flow that the summary's clock comes from */
    uint64_t payloads[2];   /* of the paired flows, by the capture that is nearer to its sender */
    bool has_same_point;
} et_pair_state;

static inline void et_sync_update(et_sync *sync, et_sync next)
{
    if (next.frame > sync->frame)
        *sync = next;
}

typedef struct et_couple et_couple;

/* Takes over both halves, and sets their `couple`. Fails only for memory, and then does neither. */
bool et_couple_form(et_half *first, et_half *other);

/* Call when a half has grown. Once both have ended it frees the couple, even if it fails. */
bool et_couple_advance(et_couple *couple, et_pair_state *state, et_error *error);

/* Ends a half without a result. The second to end frees the couple. */
void et_couple_abandon(et_half *half);

#endif
