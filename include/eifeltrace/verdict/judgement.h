/* The conclusions about a flow: a verdict on each retransmission and each episode. */
#ifndef EIFELTRACE_VERDICT_JUDGEMENT_H
#define EIFELTRACE_VERDICT_JUDGEMENT_H

#include "eifeltrace/base/error.h"
#include "eifeltrace/detect/detector.h"

typedef enum {
    ET_VERDICT_UNKNOWN,
    ET_VERDICT_SPURIOUS,
    ET_VERDICT_GENUINE,
    ET_VERDICT_COUNT,
} et_verdict;

typedef enum {
    ET_CERTAINTY_INFERRED,
    ET_CERTAINTY_PROVEN,
} et_certainty;

typedef enum {
    ET_CAUSE_UNKNOWN,
    ET_CAUSE_LOSS,
    ET_CAUSE_DELAY,
    ET_CAUSE_REORDERING,
    ET_CAUSE_DUPLICATION,
    ET_CAUSE_ACK_LOSS,
    ET_CAUSE_GO_BACK_N,
    ET_CAUSE_COUNT,
} et_cause;

/* Where the transmission before a genuine one vanished. */
typedef enum {
    ET_LOST_UNKNOWN,
    ET_LOST_BEFORE,  /* the capture point, or both of them */
    ET_LOST_BETWEEN, /* the two capture points */
    ET_LOST_AFTER,
    ET_LOST_COUNT,
} et_lost;

/* A named rule of inference. All texts are static, plain ASCII without quotation marks. */
typedef struct {
    const char *name;    /* "older-echo" */
    const char *meaning; /* a clause; for an unknown verdict, the reason */
    const char *caption; /* of the frame that it cites: "this ACK echoes the original" */
} et_rule;

typedef struct {
    const et_rule *rule;
    uint64_t frame; /* 0 if the rule rests on no single frame */
} et_evidence;

enum {
    ET_MAX_EVIDENCE = 4
};

typedef struct {
    et_verdict verdict;
    et_certainty certainty;
    et_cause cause;
    uint8_t assumes; /* the et_doubt that would void its proof */
    et_lost lost;
    bool was_discarded;      /* the receiving host is known to have thrown the data away */
    bool is_go_back_n;       /* resent only because it followed a timed-out segment */
    uint32_t reorder_length; /* segments that overtook the original; 0 if none or not known */
    size_t evidence_count;   /* at least 1: the first decided, the others agree */
    et_evidence evidence[ET_MAX_EVIDENCE];
} et_judgement;

typedef struct {
    et_verdict verdict; /* spurious if all of its retransmissions were; genuine if any was */
    et_cause cause;
    bool opened_needlessly;            /* its opening retransmission was spurious */
    uint32_t counts[ET_VERDICT_COUNT]; /* of retransmissions */
    uint64_t bytes[ET_VERDICT_COUNT];  /* resent payload */
    uint32_t go_back_n;                /* how many of them were go-back-N */
    uint32_t reorder_length;           /* the longest */
    bool is_fast_timeout;    /* the timer beat the duplicate ACK that would have begun recovery */
    bool is_missed_by_eifel; /* a spurious recovery that RFC 3522 calls not spurious */
} et_episode_judgement;

/* Each detector's et_detection, packed. */
typedef struct {
    int32_t frames[ET_DETECTOR_COUNT]; /* from the retransmission or episode; INT32_MIN for none */
    uint8_t results[ET_DETECTOR_COUNT];
    char steps[ET_DETECTOR_COUNT][6];
} et_detections;

/* Parallel to the flow's arrays. */
typedef struct {
    et_judgement *retransmissions;
    et_episode_judgement *episodes;
    /* NULL for the stretch of a flow whose records are not kept. */
    et_detections *retransmission_detections;
    et_detections *episode_detections;
} et_judgements;

/* `frame` is that of the retransmission, or the episode's first. It lasts as long as `all`. */
et_detection et_detection_of(const et_detections *all, et_detector detector, uint64_t frame);

/* Whether a proof from one stretch still stands, given all that the flow has shown since. */
static inline bool et_judgement_is_proven(unsigned assumes, const et_flow *flow)
{
    return (assumes & flow->doubts) == 0;
}

/* Withdraws the proof if it no longer stands. */
static inline void et_judgement_revise(et_judgement *judgement, const et_flow *flow)
{
    if (!et_judgement_is_proven(judgement->assumes, flow))
        judgement->certainty = ET_CERTAINTY_INFERRED;
}

void et_judgements_free(et_judgements *judgements);

const char *et_verdict_name(et_verdict verdict);
const char *et_certainty_name(et_certainty certainty);
const char *et_cause_name(et_cause cause);

#endif
