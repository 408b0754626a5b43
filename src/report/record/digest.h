/* The little that the summary and the page keep of the flows that pass. */
#ifndef EIFELTRACE_REPORT_DIGEST_H
#define EIFELTRACE_REPORT_DIGEST_H

#include "eifeltrace/report/record.h"

enum {
    ET_DIGEST_SENDERS = 100
};

/* One direction of a flow. */
typedef struct {
    uint64_t capture;
    uint64_t flow;
    et_direction_record direction;
    et_endpoint receiver;
} et_sender;

/* Zero is empty. Nothing in it depends on the order of the flows. */
typedef struct {
    et_sender senders[ET_DIGEST_SENDERS]; /* by time stalled, then retransmissions, then bytes */
    size_t sender_count;
    uint64_t troubled_senders; /* that stalled or resent */
    uint64_t busy_senders;     /* those, and all with payload */
    uint64_t one_way_senders;  /* of the busy */
    uint64_t lone_syns;        /* flows that are one SYN and nothing else */
    uint64_t resent_on_wire;   /* segments, of which a frame can hold many */
    et_sender largest;         /* by bytes, of which it has 0 if there is none */
    char *details;             /* of the one flow that was asked for, or NULL */
} et_digest;

/* Keeps the `most` worst senders, at most ET_DIGEST_SENDERS. */
void et_digest_add(et_digest *digest, const et_flow_record *flow, size_t most);

void et_digest_free(et_digest *digest);

#endif
