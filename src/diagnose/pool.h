/*
 * Flows between two hosts share a path, and a queue or a policer on it acts on them all. So their
 * losses are judged together. Of too many pairs, those with the least keys are kept, which does not
 * depend on the order; the flows of the others keep the pattern that each shows alone.
 */
#ifndef EIFELTRACE_DIAGNOSE_POOL_H
#define EIFELTRACE_DIAGNOSE_POOL_H

#include "curve.h"
#include "total.h"

enum {
    ET_PATTERNS = ET_TROUBLE_RANDOM_LOSS + 1,
    ET_MAX_POOLED_PAIRS = 512,
};

typedef struct et_host_pair et_host_pair;

/* Zero is empty. */
typedef struct {
    et_host_pair *pairs[ET_MAX_POOLED_PAIRS]; /* by key */
    size_t count;
    et_total alone[ET_PATTERNS];
    bool is_cut;
} et_pool;

/* A flow's shares of a pattern of loss, by side; either may be NULL. Fails for lack of memory. */
bool et_pool_add(et_pool *pool, const et_flow_identity *flow,
                 const et_trouble_share *const *shares);

/* Judges each path, and fills in ET_PATTERNS totals. Returns the rate of the worst policer, or 0.
 */
uint64_t et_pool_judge(et_pool *pool, et_total *totals);

/* Stands for a stall of that flow and side, and of that pattern by the flow alone. */
uint64_t et_pool_tag(const et_flow_identity *flow, et_side from, et_trouble kind);

/* The pattern that et_pool_judge() gave it. */
et_trouble et_pool_kind_of(const et_pool *pool, uint64_t tag);

void et_pool_free(et_pool *pool);

#endif
