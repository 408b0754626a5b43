/* A connection's log in, settled stretches out. */
#ifndef EIFELTRACE_INFER_INFERENCE_H
#define EIFELTRACE_INFER_INFERENCE_H

#include "eifeltrace/flow/tracker.h"
#include "eifeltrace/infer/stream.h"

/* What is kept of a flow between its stretches. Zero before the first. */
typedef struct {
    et_direction directions[2];
    uint8_t doubts;
    et_copy_notes copies;
    uint64_t episodes;
    et_log log;           /* what is unsettled, after as much of the rest as that needs */
    et_log_reader reader; /* at its start */
    size_t settled;       /* entries of it that were handed on */
    size_t tried;         /* entries that it held when it was last in view */
    struct {
        et_seq top;
        et_seq una;
        bool has_top;
        bool knows_una;
    } starts[2];
    et_range payloads[2]; /* that the settled packets span */
} et_ledger;

/* All of a ledger at once. Zero at first; it serves for one flow after another. */
typedef struct {
    /* The stretch that is settled now, and the flow's totals up to its end. */
    et_flow stretch;
    et_stream streams[2]; /* by the side that sends the data */
    et_trace packets;
    ET_ARRAY(et_fate) fates; /* by packet; empty without a second capture */

    ET_ARRAY(et_log_reader) readers; /* at each chunk's start */
    et_indices places;               /* in the log, by packet; empty if that is their order */
    et_indices skipped_ids;          /* just before each packet */
    et_indices scratch;
    ET_ARRAY(et_seq) edges[2]; /* those that rise, and the others */
} et_view;

/* What a second capture shows about a frame. */
typedef struct {
    et_fate (*of)(void *context, uint64_t frame); /* or NULL */
    void *context;
} et_fate_source;

/* Takes over the part's log. Returns whether enough has gathered to be worth inferring from. */
bool et_ledger_add(et_ledger *ledger, et_log_part *part);

void et_ledger_free(et_ledger *ledger);

/*
 * Brings the ledger into view, and moves what is settled from it to `view->stretch`, which may be
 * nothing. After the last part it is everything. Fails only for lack of memory.
 */
bool et_infer(et_view *view, et_ledger *ledger, const et_log_part *part, et_fate_source fates);

void et_view_free(et_view *view);

#endif
