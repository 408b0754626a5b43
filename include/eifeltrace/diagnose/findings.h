/*
 * Joins the diagnoses of flows into findings, one for each kind of trouble. The order of the flows
 * changes nothing, so shards merge to the findings of one run. Memory is bounded.
 *
 * Flows between the same two hosts pool their evidence on the pattern of loss. So a finding may
 * name a pattern where the stalls of each flow alone say `loss`, or another pattern.
 */
#ifndef EIFELTRACE_DIAGNOSE_FINDINGS_H
#define EIFELTRACE_DIAGNOSE_FINDINGS_H

#include "eifeltrace/diagnose/diagnosis.h"

/* Which flow a diagnosis is of. */
typedef struct {
    uint64_t id;
    uint64_t first_frame;     /* breaks ties, since --shard changes the ids */
    et_time origin;           /* the time of its capture's first frame, since 1970 */
    et_endpoint endpoints[2]; /* by et_side */
    uint32_t capture;         /* the caller's own number, only handed back */
    uint32_t network;         /* as in et_flow; likewise */
} et_flow_identity;

typedef struct {
    et_trouble kind;
    bool is_major;
    et_time stalled; /* summed over the flows */
    et_time elapsed; /* how long any of them was stalled */
    uint64_t flows;
    uint64_t retransmissions;
    uint64_t rate_bps; /* of a policer, else 0 */
    uint32_t mtu;      /* the size of IP packet that fits; 0 if not known, or of another kind */
    /* The worst instance. */
    et_flow_identity flow;
    et_side from;
    et_instance worst;
    /* Whole sentences in plain ASCII, on one line. `text` opens with the kind: "Outage: ...". */
    char text[640];
    char next[256]; /* "Look for ..." */
} et_finding;

typedef struct {
    et_finding items[ET_TROUBLE_COUNT]; /* the major ones first, each group by cost */
    size_t count;
    bool is_elapsed_rough; /* there were too many stalls to keep, so `elapsed` is an estimate */
    bool is_pooling_cut;   /* too many pairs of hosts lost data; some flows were judged alone */
} et_findings;

typedef struct et_joiner et_joiner;

/* NULL when memory has run out. */
et_joiner *et_joiner_new(void);

/* Takes any numbers, as from a report on disk, but `kind` and `from` must be in range. */
bool et_joiner_add(et_joiner *joiner, const et_flow_identity *flow, const et_diagnosis *diagnosis,
                   et_error *error);

/* The findings of the flows so far. */
void et_joiner_findings(et_joiner *joiner, et_findings *findings);

/* NULL is allowed. */
void et_joiner_free(et_joiner *joiner);

#endif
