/* Packets that a capture recorded more than once. */
#ifndef EIFELTRACE_FLOW_COPIES_H
#define EIFELTRACE_FLOW_COPIES_H

#include "eifeltrace/flow/trace.h"

/* Where a packet was seen again. */
typedef enum {
    ET_COPY_SAME_TAP,
    ET_COPY_OTHER_TAP,
    ET_COPY_PAST_NAT,
    ET_COPY_PLACE_COUNT,
} et_copy_place;

/* What a flow has shown of its copies so far. Zero at first. */
typedef struct {
    uint8_t places[2]; /* by et_side; bit 1 << et_copy_place */
    bool is_past_nat;  /* all of it repeats another flow */
    bool lags;         /* they may come any time later, as in two captures that were merged */
} et_copy_notes;

/* The highest numbers that each side has sent; INT64_MIN if none is known. */
typedef struct {
    et_seq top[2];
    et_seq ack[2];
} et_frontier;

/* What went before a trace that is not the whole of its flow. */
typedef struct {
    et_frontier start;
    size_t settled; /* its first packets, which were judged before */
} et_copy_history;

/* For the notes. The trace begins with the flow's first packet. */
bool et_is_past_nat(const et_trace *trace, const et_connection *connection);

/*
 * Gives them ET_ROLE_CAPTURE_COPY, in a freshly unpacked trace. `history` may be NULL. Fails only
 * for lack of memory.
 */
bool et_mark_capture_copies(et_trace *packets, const et_copy_history *history,
                            et_copy_notes *notes);

const char *et_copy_place_name(et_copy_place place);

#endif
