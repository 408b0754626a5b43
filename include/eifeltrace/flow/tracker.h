/* Sorts segments into flows in one pass, and hands over each flow as it ends. */
#ifndef EIFELTRACE_FLOW_TRACKER_H
#define EIFELTRACE_FLOW_TRACKER_H

#include "eifeltrace/base/error.h"
#include "eifeltrace/flow/fate.h"
#include "eifeltrace/flow/flow.h"

enum {
    ET_DEFAULT_MAX_FLOWS = 180000
};

typedef struct {
    size_t max_flows; /* 0 for the default */
    uint64_t seed;    /* for the flow table's hash; no result depends on it */
    void *context;    /* passed to each function below */
    /*
     * Gets each flow as it ends, and may keep what it leaves zeroed. The order follows from the
     * segments alone. Returning false stops the tracker with that error.
     */
    bool (*on_flow)(void *context, et_flow *flow, et_error *error);
    /* Optional: whether to record the trace of a flow that begins now. */
    bool (*wants_trace)(void *context, uint64_t flow_id);
    /* Optional: what a second capture shows about this frame. */
    et_fate (*fate_of)(void *context, uint64_t frame);
} et_tracker_config;

typedef struct et_tracker et_tracker;

/* NULL when memory has run out. */
et_tracker *et_tracker_new(const et_tracker_config *config);

/* Takes segments in capture order; batches are faster. Fails for memory, or if on_flow does. */
bool et_tracker_add(et_tracker *tracker, const et_segment *segments, size_t count, et_error *error);

/* Ends the remaining flows, in order of id. */
bool et_tracker_finish(et_tracker *tracker, et_error *error);

void et_tracker_free(et_tracker *tracker);

#endif
