/* Sorts segments into connections in one pass, and hands on each one's log in parts. */
#ifndef EIFELTRACE_FLOW_TRACKER_H
#define EIFELTRACE_FLOW_TRACKER_H

#include "eifeltrace/base/error.h"
#include "eifeltrace/flow/log.h"

enum {
    ET_DEFAULT_MAX_FLOWS = 180000,
    ET_PART_PACKETS = 768, /* the most in one part */
};

/* Why a part ends. Where that is depends on the connection's own packets alone. */
typedef enum {
    ET_PART_FULL,
    ET_PART_IDLE, /* no packet has followed for many seconds */
    ET_PART_LAST,
} et_part_end;

typedef struct {
    et_connection connection; /* so far */
    et_log log;               /* the receiver's to free */
    et_part_end end;
    void *state; /* NULL at first; what the receiver leaves here comes back with the next part */
} et_log_part;

typedef struct {
    size_t max_flows; /* 0 for the default */
    uint64_t seed;    /* for the flow table's hash; no result depends on it */
    void *context;
    /* The order follows from the segments alone. Returning false stops the tracker. */
    bool (*on_part)(void *context, et_log_part *part, et_error *error);
    void (*free_state)(void *context, void *state); /* of a connection that never gets to end */
} et_tracker_config;

typedef struct et_tracker et_tracker;

/* NULL when memory has run out. */
et_tracker *et_tracker_new(const et_tracker_config *config);

/* Takes segments in capture order; batches are faster. Fails for memory, or if on_part does. */
bool et_tracker_add(et_tracker *tracker, const et_segment *segments, size_t count, et_error *error);

/* Ends the remaining connections, in order of id. */
bool et_tracker_finish(et_tracker *tracker, et_error *error);

/* A cheaper way to free a part's log, on the tracker's thread. */
void et_tracker_recycle(et_tracker *tracker, et_log *log);

void et_tracker_free(et_tracker *tracker);

#endif
