/* The sum of shares, over flows. It is the same in any order. */
#ifndef EIFELTRACE_DIAGNOSE_TOTAL_H
#define EIFELTRACE_DIAGNOSE_TOTAL_H

#include "eifeltrace/diagnose/findings.h"

/* Zero is the sum of none. */
typedef struct {
    int64_t tallies[ET_TALLY_COUNT];
    uint64_t shares;
    uint64_t flows;
    /* The worst share. */
    et_flow_identity flow;
    et_side from;
    et_instance worst;
    int64_t worst_retransmissions;
    int64_t worst_rate;
    /* What all shares have in common with its sender, [0], and its receiver, [1]. */
    bool is_same[2];     /* they have it in that role */
    bool is_involved[2]; /* they have it in either role */
} et_total;

/* `is_new_flow` is false for a flow's second share of one kind. */
void et_total_add_share(et_total *total, const et_flow_identity *flow,
                        const et_trouble_share *share, bool is_new_flow);

void et_total_add(et_total *total, const et_total *more);

/* The worst share's sender for role 0, or its receiver for role 1. */
static inline const et_endpoint *et_total_host(const et_total *total, size_t role)
{
    return &total->flow.endpoints[role ? et_side_other(total->from) : total->from];
}

/* Orders endpoints by their addresses alone. */
int et_host_compare(const et_endpoint *a, const et_endpoint *b);

#endif
