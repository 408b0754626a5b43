/* Pairs the packets of one connection that both captures hold. */
#ifndef EIFELTRACE_PAIR_TWINS_H
#define EIFELTRACE_PAIR_TWINS_H

#include "eifeltrace/pair/pairing.h"

typedef struct {
    et_time start;  /* since 1970 */
    et_time end;    /* of its last segment */
    bool has_drops; /* by its file, or as any flow has shown */
} et_capture_facts;

/* Both by et_pair_capture. */
typedef struct {
    const et_flow *flows[2]; /* in the same sides and sequence numbers */
    et_capture_facts *captures[2];
} et_twins;

typedef enum {
    ET_TWINS_PAIRED,
    ET_TWINS_SAME_POINT,
    ET_TWINS_UNRELATED, /* alike in numbers, as two runs of a simulator are, but not in time */
    ET_TWINS_NO_MEMORY,
} et_twins_result;

/* If paired, sets the near side, clock and counts of `paired`, and `fates` by frame number. */
et_twins_result et_twins_pair(const et_twins *twins, et_paired_flow *paired, et_fate *fates);

#endif
