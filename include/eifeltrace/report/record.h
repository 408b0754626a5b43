/*
 * What a report says, in no particular format. `analyze` fills these records from flows, and
 * `merge` from earlier reports. A `has_` member tells whether the one before it is there.
 */
#ifndef EIFELTRACE_REPORT_RECORD_H
#define EIFELTRACE_REPORT_RECORD_H

#include "eifeltrace/packet/source.h"
#include "eifeltrace/pair/pairing.h"
#include "eifeltrace/timing/cost.h"

typedef struct {
    uint64_t total;
    uint64_t counts[ET_VERDICT_COUNT];
    uint64_t bytes[ET_VERDICT_COUNT];
} et_tally;

typedef struct {
    const char *rule;
    uint64_t frame;
} et_evidence_record;

typedef struct {
    uint64_t frame;
    uint64_t original_frame;
    et_time time;
    et_seq seq;
    uint32_t length;
    uint32_t episode;
    et_side from;
    et_trigger trigger;
    et_verdict verdict;
    et_certainty certainty;
    et_cause cause;
    bool is_go_back_n;
    uint32_t reorder_length;
    const char *reason; /* what the deciding rule means */
    et_evidence_record evidence[ET_MAX_EVIDENCE];
    size_t evidence_count;
    /* The rest needs ET_IN_FULL. */
    et_detection detections[ET_DETECTOR_COUNT];
    et_fate fate;
    bool has_fate;
} et_retransmission_record;

/* "older-echo@8 dsack@9": each rule and its frame, cut to fit. */
void et_evidence_text(char *text, size_t size, const et_retransmission_record *record);

typedef struct {
    uint64_t id;
    et_episode facts;
    bool has_first_ack;
    et_episode_judgement judgement;
    et_tally tally;
    /* The rest needs ET_IN_FULL. */
    et_detection detections[ET_DETECTOR_COUNT];
    et_cost cost;
    bool has_cost;
    bool knows_undo;
    et_response response;
    bool has_response;
} et_episode_record;

typedef struct {
    et_direction facts;
    bool has_payload;
    et_time mean_rtt;
    bool has_rtt;
    uint64_t goodput_bps;
    bool has_goodput;
    et_tally tally;
    et_fate_counts fates;
    bool has_fates;
} et_direction_record;

typedef enum {
    ET_IN_BRIEF, /* without what is costly to work out */
    ET_IN_FULL,
} et_detail;

typedef struct et_flow_record {
    uint64_t id;
    uint64_t capture; /* index into the report's captures */
    uint64_t first_frame;
    uint64_t last_frame;
    et_time start_time;
    et_time end_time;
    uint32_t network;
    et_ending ending;
    et_direction_record directions[2];
    et_cost_totals cost;
    bool has_cost;
    et_paired_flow pairing; /* without its trace */
    bool has_pairing;

    /* These are fetched one by one, since a flow can have millions. */
    size_t retransmission_count;
    size_t episode_count;
    void (*get_retransmission)(const void *source, size_t index, et_detail detail,
                               et_retransmission_record *record);
    void (*get_episode)(const void *source, size_t index, et_detail detail,
                        et_episode_record *record);
    const void *source;
} et_flow_record;

typedef struct {
    const et_flow *flow;
    const et_judgements *judgements;
    const et_pairing *pairing; /* or NULL */
} et_judged_flow;

/* The record lasts as long as `judged` and what that points to. */
void et_flow_record_init(et_flow_record *record, const et_judged_flow *judged);

typedef enum {
    ET_READING_COMPLETE,
    ET_READING_DAMAGED,
    ET_READING_INTERRUPTED,
    ET_READING_COUNT,
} et_capture_reading;

typedef struct {
    uint32_t index; /* from 1 */
    uint32_t count;
} et_shard;

typedef struct {
    et_time start; /* since 1970 */
    bool has_start;
    et_time duration;
    uint64_t packets;
    uint64_t tcp_packets;
    uint64_t skipped[ET_SKIP_COUNT];
} et_traffic;

/* One capture, and how it was read. */
typedef struct {
    const char *const *files;
    size_t file_count;
    const et_piece_start *pieces; /* NULL for a single file, and in older reports */
    size_t piece_count;
    const char *receiver;         /* or NULL */
    const char *const *receivers; /* all its pieces; NULL in older reports too */
    size_t receiver_count;
    const char *filter; /* or NULL */
    bool split_vlans;
    const char *const *tunnel_ports; /* or NULL */
    size_t tunnel_port_count;
    uint64_t max_flows; /* 0 for the default */
    uint64_t only_flow;
    bool has_only_flow;
    et_shard shard;
    bool has_shard;
    et_capture_reading reading;
    et_traffic traffic;
    uint64_t fingerprint; /* of its TCP packets; 0 for none */
    uint64_t first_flow;  /* the id that the report gives to this capture's flow 0 */
    uint64_t flows;       /* whatever `only_flow` */
    et_pair_summary pairing;
    bool has_pairing;
} et_capture_record;

#endif
