/* Which of the receiver's ACKs report each stretch of a leg's bytes. */
#ifndef EIFELTRACE_PAIR_RECEIPTS_H
#define EIFELTRACE_PAIR_RECEIPTS_H

#include "leg.h"

/* The first ACK of each kind, or NULL. */
typedef struct {
    const et_packet *far; /* reports the bytes as received, in each capture */
    const et_packet *near;
    const et_packet *far_dsack; /* as received twice */
    const et_packet *near_dsack;
    const et_packet *reneging; /* in the far capture: takes back the SACK in `far` */
} et_receipts;

/*
 * For the bytes from each of the sorted edges to the next. Notes in the leg whether the receiver
 * reneged. The caller frees the result, which is NULL when memory has run out.
 */
et_receipts *et_receipts_find(et_leg *leg, const et_seq *edges, size_t count);

#endif
