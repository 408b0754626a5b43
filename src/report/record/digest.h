/* The little that the text summary keeps of the flows that pass. */
#ifndef EIFELTRACE_REPORT_DIGEST_H
#define EIFELTRACE_REPORT_DIGEST_H

#include "eifeltrace/report/record.h"

enum {
    ET_DIGEST_SENDERS = 10,
    ET_DIGEST_REASONS = 16,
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
    et_sender senders[ET_DIGEST_SENDERS]; /* most retransmissions first, then most bytes */
    size_t sender_count;
    uint64_t resending_senders;
    uint64_t busy_senders; /* with payload or retransmissions */
    bool has_duplicating_path;
    struct {
        uint64_t capture;
        uint64_t flow;
        et_episode_record episode; /* its tally's total is 0 if there is none */
    } worst;
    struct {
        const char *text;
        uint64_t count;
    } unknown_reasons[ET_DIGEST_REASONS];
    char *details; /* of the one flow that was asked for, or NULL */
} et_digest;

void et_digest_add(et_digest *digest, const et_flow_record *flow);

/* The most frequent reason for an unknown verdict, and how often it held. NULL if there is none. */
const char *et_digest_unknown_reason(const et_digest *digest, uint64_t *count);

void et_digest_free(et_digest *digest);

#endif
