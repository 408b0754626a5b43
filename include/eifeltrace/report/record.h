/*
 * What a report says, in no particular format. `analyze` fills these records from flows, and
 * `merge` from earlier reports. A `has_` member tells whether the one before it is there.
 */
#ifndef EIFELTRACE_REPORT_RECORD_H
#define EIFELTRACE_REPORT_RECORD_H

#include "eifeltrace/base/text.h"
#include "eifeltrace/diagnose/examination.h"
#include "eifeltrace/diagnose/findings.h"
#include "eifeltrace/packet/source.h"
#include "eifeltrace/pair/pairing.h"
#include "eifeltrace/timing/cost.h"

static inline bool et_period_overlaps(et_period period, et_time start, et_time end)
{
    return end >= period.from && start <= period.to;
}

static inline bool et_period_holds(et_period period, et_time time)
{
    return et_period_overlaps(period, time, time);
}

typedef struct {
    uint64_t total;
    uint64_t counts[ET_VERDICT_COUNT];
    uint64_t bytes[ET_VERDICT_COUNT];
} et_verdict_tally;

typedef struct {
    const char *rule;
    uint64_t frame;
} et_evidence_record;

typedef struct {
    uint64_t frame;
    char step[7];   /* empty if it never began */
    uint8_t result; /* et_result */
} et_detection_record;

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
    uint8_t assumes; /* as in et_judgement */
    uint32_t reorder_length;
    const char *reason; /* what the deciding rule means */
    et_evidence_record evidence[ET_MAX_EVIDENCE];
    size_t evidence_count;
    et_lost lost;
    bool has_lost;
    et_trouble kind;
    bool has_kind;
    /* The rest needs ET_IN_FULL. */
    et_detection_record detections[ET_DETECTOR_COUNT];
    et_fate fate;
    bool has_fate;
} et_retransmission_record;

void et_verdict_tally_count(et_verdict_tally *tally, const et_retransmission_record *record);
void et_verdict_tally_add(et_verdict_tally *tally, const et_verdict_tally *more);

/* "older-echo@8 dsack@9": each rule and its frame, cut to fit. */
void et_evidence_text(char *text, size_t size, const et_retransmission_record *record);

typedef struct {
    uint64_t id;
    et_episode facts;
    bool has_first_ack;
    et_episode_judgement judgement;
    et_verdict_tally tally;
    et_detection_record detections[ET_DETECTOR_COUNT]; /* need ET_IN_FULL */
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
    et_verdict_tally tally;
    et_fate_counts fates;
    bool has_fates;
    et_time_budget time;
    bool has_time; /* older reports hold no diagnosis */
} et_direction_record;

typedef enum {
    ET_IN_BRIEF, /* without what is costly to work out */
    ET_IN_FULL,
} et_detail;

enum {
    ET_MAX_REASONS = 8
};

/* What a flow's retransmissions and episodes add up to, or those of many. Zero is empty. */
typedef struct {
    uint64_t episodes;
    uint64_t proven;
    uint64_t causes[ET_CAUSE_COUNT]; /* of the spurious and the genuine */
    uint64_t triggers[ET_TRIGGER_COUNT];
    uint64_t lost[ET_LOST_COUNT]; /* of the genuine */
    struct {
        const char *text;
        uint64_t count;
    } unknown_reasons[ET_MAX_REASONS];
} et_flow_totals;

void et_flow_totals_count(et_flow_totals *totals, const et_retransmission_record *record);
void et_flow_totals_add(et_flow_totals *totals, const et_flow_totals *more);

typedef struct {
    et_time time;
    uint64_t bytes;
} et_goodput_bin;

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
    et_paired_flow pairing;
    bool has_pairing;
    et_diagnosis diagnosis;
    const et_flow_totals *totals;  /* may be NULL if nothing was resent */
    const et_goodput_bin *goodput; /* its course, in both directions; no stored report has it */
    size_t goodput_count;
    bool has_goodput;

    /* Fetched one by one, since a flow can have millions. None, if only their sums were kept. */
    size_t retransmission_count;
    size_t episode_count;
    void (*get_retransmission)(void *source, size_t index, et_retransmission_record *record);
    void (*get_episode)(void *source, size_t index, et_episode_record *record);
    void *source;
} et_flow_record;

typedef struct {
    const et_flow *flow;
    const et_judgements *judgements;
    const et_pairing *pairing; /* or NULL */
} et_judged_flow;

/* `judged` may be one stretch. A later one can void a proof, which ledger.c sees to. */
void et_retransmission_record_init(et_retransmission_record *record, const et_judged_flow *judged,
                                   size_t index, et_detail detail);
void et_episode_record_init(et_episode_record *record, const et_judged_flow *judged, size_t index,
                            et_detail detail);

/* From the flow's totals alone: notes.h adds the rest. `pairing` may be NULL. */
void et_flow_record_init(et_flow_record *record, const et_flow *flow, const et_pairing *pairing);

const char *et_lost_name(et_lost lost);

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
    const char *only_endpoint; /* of a --flow that names more than one, or NULL */
    et_period period;
    bool has_from;
    bool has_to;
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

static inline et_period et_capture_period(const et_capture_record *capture)
{
    return (et_period){capture->has_from ? capture->period.from : ET_ALL_TIME.from,
                       capture->has_to ? capture->period.to : ET_ALL_TIME.to};
}

/* A time of the capture, since 1970. */
static inline et_time et_capture_date(const et_capture_record *capture, et_time time)
{
    et_time start = capture->traffic.start;
    return start + et_max(-start, et_min(time, ET_TIME_MAX - start));
}

/* The file that holds the frame. Its path is NULL where an older report does not tell. */
et_piece_start et_capture_piece(const et_capture_record *capture, uint64_t frame);

typedef struct {
    et_finding facts;
    const char *file; /* in which the filter's frame numbers hold; may be NULL */
    char wireshark_filter[320];
} et_finding_record;

void et_finding_record_init(et_finding_record *record, const et_finding *finding,
                            const et_capture_record *capture);

#endif
