/*
 * The record of one TCP connection: facts only. The detect module draws the conclusions.
 * Times count from the capture's first frame. A frame number of 0 means that there is none.
 */
#ifndef EIFELTRACE_FLOW_FLOW_H
#define EIFELTRACE_FLOW_FLOW_H

#include "eifeltrace/flow/recovery.h"
#include "eifeltrace/flow/trace.h"

/* Where the capture was taken, for the data that one side sends. */
typedef enum {
    ET_VANTAGE_UNKNOWN,
    ET_VANTAGE_SENDER,
    ET_VANTAGE_MIDDLE,
    ET_VANTAGE_RECEIVER,
} et_vantage;

/* What limits the trust in a direction's evidence. */
typedef enum {
    ET_ANOMALY_FORGED_ECHO, /* the receiver echoed timestamps that were never sent */
    ET_ANOMALY_STRAY_SACK,  /* SACK blocks outside anything sent */
    ET_ANOMALY_DUPLICATION, /* the path copies packets, so a D-SACK proves nothing */
    ET_ANOMALY_BROKEN_XMIT, /* Xmit-Echo in answer to no retransmission */
    ET_ANOMALY_CAPTURE_GAP, /* the receiver acknowledged data that the capture lacks */
    ET_ANOMALY_ONE_WAY,     /* data, but no packet in reply */
    ET_ANOMALY_RANGE_LIMIT, /* more than ET_MAX_RANGES were outstanding; the oldest were dropped */
    ET_ANOMALY_COUNT,
} et_anomaly;

enum {
    ET_MAX_RANGES = 1 << 22
};

/* From the capture point to the receiver and back. All zero without samples. */
typedef struct {
    uint64_t samples;
    et_time min;
    et_time max;
    et_time sum;
    bool has_handshake; /* one sample is the SYN's, which met no queue of the flow's own */
} et_rtt;

/* No ACK is expected sooner. The least round trip seen is only an upper bound, so allow for less.
 */
static inline et_time et_rtt_floor(const et_rtt *rtt)
{
    return rtt->has_handshake || rtt->samples >= 16 ? rtt->min - rtt->min / 8 : 0;
}

/* The data that one side sends, and the other side's ACKs for it. */
typedef struct {
    et_endpoint endpoint;
    uint32_t initial_seq;   /* on the wire; without a SYN, one below the first number seen */
    uint64_t packets;       /* capture copies excluded, here and below */
    uint64_t segments;      /* packets that use sequence space, retransmissions included */
    uint64_t bytes;         /* their payload */
    uint64_t goodput_bytes; /* distinct payload acknowledged; in a one-way capture, sent */
    et_time first_data_time;
    et_time last_data_time; /* of the last ACK of new payload; in a one-way capture, of the send */
    et_rtt rtt;
    uint64_t duplication_frame; /* the first D-SACK for data never resent */
    et_seq acked_to;            /* the highest cumulative ACK */
    uint32_t idle_acks; /* without news, and with no retransmission or hole to explain them */
    uint32_t late_originals;
    uint32_t network_copies;
    uint32_t capture_copies;
    uint32_t keep_alives;
    uint32_t window_probes;
    uint32_t segment_size; /* the largest payload that crosses the path in one packet */
    uint8_t vantage;       /* et_vantage */
    uint8_t anomalies;     /* bit 1 << et_anomaly */
    bool has_syn;
    bool uses_timestamps;
    bool uses_sack;
    bool uses_dsack; /* the receiver of this data sent at least one */
    bool hides_sack; /* the snap length cuts off the receiver's blocks */
    bool uses_xmit;
    bool knows_window_scale; /* of the windows that this side advertises */
} et_direction;

typedef enum {
    ET_ENDING_CAPTURE_END, /* still open when the capture ended */
    ET_ENDING_CLOSED,
    ET_ENDING_RESET,
    ET_ENDING_REUSED,  /* a new connection took its ports */
    ET_ENDING_RETIRED, /* dropped while open, to stay within --max-flows */
} et_ending;

typedef struct {
    uint64_t id; /* from 0, by first packet */
    uint64_t first_frame;
    uint64_t last_frame;
    et_time start_time;
    et_time end_time;
    uint32_t network;                            /* as in et_segment */
    uint8_t ending;                              /* et_ending */
    et_direction directions[2];                  /* by the et_side that sends the data */
    ET_ARRAY(et_retransmission) retransmissions; /* of both sides, by frame */
    ET_ARRAY(et_episode) episodes;               /* of both sides, by first frame */
    et_trace trace;                              /* by frame; empty unless asked for */
    void *notes; /* what the caller has kept from stretch to stretch */
} et_flow;

static inline bool et_direction_has(const et_direction *direction, et_anomaly anomaly)
{
    return (direction->anomalies >> anomaly & 1) != 0;
}

static inline bool et_direction_trusts_sack(const et_direction *direction)
{
    return direction->uses_sack && !direction->hides_sack &&
           !et_direction_has(direction, ET_ANOMALY_STRAY_SACK);
}

/* Whether the ACKs went on to data first sent after the retransmission. */
static inline bool et_flow_outlives(const et_flow *flow, const et_retransmission *resend)
{
    return flow->directions[resend->from].acked_to > resend->seq + resend->flight;
}

void et_flow_free(et_flow *flow);

/* The words that reports use. */
const char *et_side_name(et_side side);
const char *et_vantage_name(et_vantage vantage);
const char *et_trigger_name(et_trigger trigger);

const char *et_ending_name(et_ending ending);

#endif
