/*
 * What went wrong in one flow, and where its time went. This is a plain record: a report can write
 * it and read it back, and findings.h needs nothing else. Times count from the capture's first
 * frame.
 */
#ifndef EIFELTRACE_DIAGNOSE_DIAGNOSIS_H
#define EIFELTRACE_DIAGNOSE_DIAGNOSIS_H

#include "eifeltrace/base/array.h"
#include "eifeltrace/verdict/judgement.h"

/* The kinds of finding. The first four are the patterns of loss. */
typedef enum {
    ET_TROUBLE_LOSS,
    ET_TROUBLE_CONGESTION,
    ET_TROUBLE_POLICER,
    ET_TROUBLE_RANDOM_LOSS,
    ET_TROUBLE_OUTAGE,
    ET_TROUBLE_MTU,
    ET_TROUBLE_DISCARDED,
    ET_TROUBLE_DELAY,
    ET_TROUBLE_REORDERING,
    ET_TROUBLE_DUPLICATION,
    ET_TROUBLE_ACK_LOSS,
    ET_TROUBLE_DELAYED_ACK,
    ET_TROUBLE_ZERO_WINDOW,
    ET_TROUBLE_HANDSHAKE,
    ET_TROUBLE_COUNT,
} et_trouble;

static inline bool et_trouble_is_loss_pattern(et_trouble kind)
{
    return kind <= ET_TROUBLE_RANDOM_LOSS;
}

const char *et_trouble_name(et_trouble kind); /* "random-loss" */

/* The receiver took nothing new, though data or a SYN was outstanding or its window was closed. */
typedef struct {
    et_time start_time;
    et_time duration;
    uint64_t first_frame;
    uint64_t last_frame;
    uint8_t from; /* et_side that had to wait */
    uint8_t kind; /* et_trouble, as far as this flow alone shows it */
} et_stall;

/* The parts add up to the time from the flow's first packet to its last, within the period. */
typedef struct {
    et_time stalled;
    et_time window_limited; /* the flight filled the receive window */
    et_time sending;
    et_time idle;
} et_time_budget;

/*
 * The numbers of a share, none negative. Store and restore them all by et_tally_name(), in a loop;
 * one that is absent is 0. Times are in nanoseconds.
 */
typedef enum {
    ET_TALLY_STALLED,
    ET_TALLY_STALLS,
    ET_TALLY_UNENDED,         /* stalls that lasted to the flow's end */
    ET_TALLY_RETRANSMISSIONS, /* frames, as are the next six */
    ET_TALLY_GENUINE,
    ET_TALLY_SPURIOUS,
    ET_TALLY_LOST_BEFORE,
    ET_TALLY_LOST_BETWEEN,
    ET_TALLY_LOST_AFTER,
    ET_TALLY_SYN_ACKS,
    ET_TALLY_RESENT_SEGMENTS,  /* as on the wire */
    ET_TALLY_SEGMENTS,         /* all that the direction sent, likewise */
    ET_TALLY_AWAY_FROM_SENDER, /* 1 unless the capture is known to be at the sender */
    ET_TALLY_AWAY_FROM_RECEIVER,
    ET_TALLY_UNREACHABLE, /* stalls in which ICMP said so */
    ET_TALLY_REFUSED,
    ET_TALLY_ICMP_MTU,
    ET_TALLY_PASSED_MTU, /* the largest packet that is known to have arrived */
    ET_TALLY_REORDER_LENGTH,
    ET_TALLY_TIMER, /* the shortest that beat a delayed ACK */
    /* The evidence on a pattern of loss is of the whole flow, whatever the period. */
    ET_TALLY_LOSS_EVENTS,
    ET_TALLY_TIMED_EVENTS,   /* those at which the RTT is known */
    ET_TALLY_SWOLLEN_EVENTS, /* those with the RTT near its peak, and well above its least */
    ET_TALLY_FLAT_EVENTS,    /* those with the RTT near its least */
    ET_TALLY_REGULAR_EVENTS, /* those that came after as much data as the one before */
    ET_TALLY_LEAST_RTT,
    ET_TALLY_SWOLLEN_RTT_SUM,
    ET_TALLY_FLAT_RTT_SUM,
    ET_TALLY_POLICED_RATE,
    ET_TALLY_LOST_SEGMENTS,
    ET_TALLY_LOST_RUNS, /* of adjacent segments */
    ET_TALLY_LOST_BYTES,
    ET_TALLY_PASSED_BYTES,
    ET_TALLY_COUNT,
} et_tally;

const char *et_tally_name(et_tally tally); /* "resent_segments" */

/* The longest stall of a share, or else its recovery with the most retransmissions. */
typedef struct {
    uint64_t frame; /* its first retransmission, or else its first frame */
    uint64_t first_frame;
    uint64_t last_frame;
    et_time time;     /* of its start */
    et_time duration; /* 0 unless it is a stall */
} et_instance;

/* What one kind of trouble did to one direction. */
typedef struct {
    uint8_t kind; /* et_trouble */
    uint8_t from; /* et_side */
    et_instance worst;
    int64_t tallies[ET_TALLY_COUNT];
    /* Of a pattern of loss: its course in time, as at most ET_MAX_SERIES numbers. Often empty. */
    ET_ARRAY(int64_t) series;
} et_trouble_share;

enum {
    ET_MAX_STALLS = 4096, /* listed for one flow */
    ET_MAX_SERIES = 256,
};

/* From this frame on, one side's retransmissions are of this kind. */
typedef struct {
    uint64_t frame;
    uint8_t kind; /* et_trouble */
} et_trouble_run;

/* Zero is a healthy flow that took no time. Every array is from malloc(). */
typedef struct {
    et_time_budget time[2];            /* by the et_side that sends the data */
    ET_ARRAY(et_stall) stalls;         /* of both sides, by start */
    uint64_t stalls_omitted;           /* past ET_MAX_STALLS; the budgets and shares count them */
    ET_ARRAY(et_trouble_share) shares; /* by side, then kind */
    /* Only for et_diagnosis_kind_of(): a report need not store it. */
    ET_ARRAY(et_trouble_run) runs[2];
} et_diagnosis;

/* The kind that a retransmission of the flow was counted under. */
et_trouble et_diagnosis_kind_of(const et_diagnosis *diagnosis, const et_retransmission *resend);

/* Leaves it zero. */
void et_diagnosis_free(et_diagnosis *diagnosis);

#endif
