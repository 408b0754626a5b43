/* The record of one TCP connection, or of one stretch of it, as inferred from its log. */
#ifndef EIFELTRACE_INFER_FLOW_H
#define EIFELTRACE_INFER_FLOW_H

#include "eifeltrace/flow/copies.h"
#include "eifeltrace/infer/recovery.h"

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
    ET_ANOMALY_RANGE_LIMIT, /* too much was unsettled at once, and the oldest was dropped */
    ET_ANOMALY_COUNT,
} et_anomaly;

/* What a proof assumes to be absent. A hint in either direction, however late, voids it. */
typedef enum {
    ET_DOUBT_DUPLICATION = 1, /* the path copies packets */
    ET_DOUBT_GAPS = 2,        /* the capture misses packets */
    ET_DOUBT_RECEIVER = 4,    /* echoes or SACK blocks are not those of a conforming receiver */
    ET_DOUBT_MASKS = 8,       /* how many sets of them there are */
} et_doubt;

/* From the capture point to the receiver and back. All zero without samples. */
typedef struct {
    uint64_t samples;
    et_time min;
    et_time max;
    et_time sum;
    bool has_handshake; /* one sample is the SYN's, which met no queue of the flow's own */
} et_rtt;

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
    et_time downstream;         /* the least RTT seen, by timestamps too; 0 if none */
    uint32_t late_originals;    /* out-of-order segments */
    uint32_t network_copies;
    uint32_t capture_copies;
    uint32_t keep_alives;
    uint32_t window_probes;
    uint32_t segment_size; /* the largest payload that crosses the path in one packet */
    uint16_t mss;          /* the smaller of the two offers; 0 if none was seen */
    uint8_t vantage;       /* et_vantage */
    uint8_t anomalies;     /* bit 1 << et_anomaly */
    uint8_t copy_places;   /* bit 1 << et_copy_place */
    bool owned_counter;    /* of IP IDs, in the last stretch */
    bool is_near;          /* its host answers at once, in this flow or in others */
    bool has_syn;
    bool uses_timestamps;
    bool uses_sack;
    bool uses_dsack; /* the receiver of this data sent at least one */
    bool hides_sack; /* the snap length cuts off the receiver's blocks */
    bool uses_xmit;
    bool uses_accecn;        /* ECE is then part of a counter */
    bool has_holes;          /* packets were lost or reordered before the capture point */
    bool is_reordered;       /* a segment was overtaken, on either side of it */
    bool sends_probes;       /* tail loss probes */
    bool knows_window_scale; /* of the windows that this side advertises */
} et_direction;

typedef struct {
    uint64_t id; /* from 0, by first packet */
    uint64_t first_frame;
    uint64_t last_frame;
    et_time start_time;
    et_time end_time;
    uint64_t episodes_before;                    /* in earlier stretches */
    uint32_t network;                            /* as in et_segment */
    uint8_t ending;                              /* et_ending */
    uint8_t doubts;                              /* et_doubt */
    et_direction directions[2];                  /* by the et_side that sends the data */
    ET_ARRAY(et_retransmission) retransmissions; /* of both sides, as they passed */
    ET_ARRAY(et_episode) episodes;               /* of both sides, as they began */
    et_trace trace; /* of a stretch, as they passed; of a flow, by frame and only if asked for */
    void *notes;    /* what the caller has kept from stretch to stretch */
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

/* Sets its id, endpoints, frames, times, network and ending. */
void et_flow_describe(et_flow *flow, const et_connection *connection);

/* Its retransmissions and episodes. False when memory has run out. */
bool et_flow_append_records(et_flow *flow, const et_flow *stretch);

void et_flow_free(et_flow *flow);

/* The words that reports use. */
const char *et_vantage_name(et_vantage vantage);
const char *et_trigger_name(et_trigger trigger);

#endif
