/* The working state for the data that one side sends, while its connection is tracked. */
#ifndef EIFELTRACE_FLOW_STREAM_H
#define EIFELTRACE_FLOW_STREAM_H

#include "eifeltrace/base/range_map.h"
#include "eifeltrace/flow/flow.h"

/* No retransmission timer in common use is shorter, nor any delayed ACK longer. */
#define ET_LEAST_TIMEOUT (200 * ET_MILLISECOND)

typedef struct et_recovery et_recovery;

/* How the sender numbers its IP packets. Each step is counted; the counts saturate together. */
typedef struct {
    uint16_t last;
    uint16_t next; /* what a counter of this connection alone would give next */
    uint8_t steps;
    uint8_t near_steps;  /* to a value close by */
    uint8_t exact_steps; /* to `next` */
    int8_t pauses; /* those across which the ID did not move on, less twice those where it did */
} et_ip_ids;

enum {
    ET_RECENT_PACKETS = 4
};

/* The side's last few packets, by which copies.c knows one that comes again. */
typedef struct {
    struct {
        uint32_t print; /* a hash of the TCP header and the IP ID */
        uint32_t time_us;
    } recent[ET_RECENT_PACKETS];
    uint8_t copies[ET_RECENT_PACKETS];
    uint32_t tap; /* where the side's packets are first seen */
    uint8_t newest;
    bool has_second_tap; /* they pass the capture again, elsewhere */
} et_copies;

typedef struct et_stream {
    /* Every packet of the connection uses these. */
    et_direction *direction;
    struct et_stream *reverse;
    et_seq una; /* SND.UNA */
    et_seq max; /* SND.MAX */
    et_time last_packet_time;
    et_time loop;        /* the shortest time from the capture point to the receiver and back */
    et_time ping_time;   /* when `ping_tsval` first passed, if `is_pinging` */
    uint32_t ping_tsval; /* a timestamp whose echo will measure the loop */
    uint32_t last_tsval;
    uint32_t last_echo;
    uint32_t last_seq; /* low bits of the side's last packet */
    uint32_t window;   /* the receiver's, as last advertised */
    et_ip_ids ip_ids;
    uint8_t side;      /* et_side */
    bool has_base : 1; /* its initial sequence number is fixed */
    bool has_ack : 1;
    bool has_fin : 1;
    bool has_tsval : 1;
    bool has_holes : 1;       /* packets were lost or reordered before the capture point */
    bool has_fragments : 1;   /* the capture cannot tell how long some segments were */
    bool has_low_ttl : 1;     /* its packets start with a TTL of 64 or less */
    bool has_copied_data : 1; /* the same data packet passed twice */
    bool is_recovering : 1;   /* ACKs can still tell something about a retransmission */
    bool is_pinging : 1;
    bool uses_accecn : 1; /* ECE is then part of a counter */
    bool was_at_top : 1;  /* the last segment reached `max` */
    bool was_pushed : 1;  /* it ended a write */
    et_copies copies;

    /* Only this side's data and the ACKs for it use the rest. */
    et_range_map spans;    /* of et_span: see scoreboard.h */
    et_recovery *recovery; /* NULL until the first retransmission */
    et_flow *flow;
    et_seq origin;      /* the first byte seen: what lies below went by before the capture */
    et_seq sack_high;   /* the end of the highest SACK block */
    et_seq held_high;   /* all of `held` lie below it */
    et_seq probed_to;   /* the end of the last keep-alive's or window probe's byte */
    et_seq leap;        /* the last number that lay implausibly far ahead */
    int64_t open_holes; /* bytes that later data has skipped and nothing has filled */
    et_time last_send_time;
    et_time last_ack_time;      /* of an ACK that advanced, had news or was a duplicate */
    et_time last_progress_time; /* of an ACK that advanced */
    et_time srtt;
    uint32_t progress_frame; /* low bits of the last ACK that advanced */
    uint32_t dupacks;        /* since the last ACK that advanced */
    uint32_t barren_acks;    /* since the last ACK with news */
    uint32_t held;           /* without SACK: segments that the duplicate ACKs put beyond a hole */
    uint32_t held_frame;     /* low bits of the last such ACK */
    uint32_t missed_bytes;   /* acknowledged, but never seen */
    struct {
        uint32_t start; /* low bits */
        uint32_t length;
    } last_blocks[3];       /* of the last ACK with SACK blocks */
    uint16_t dsack_dupacks; /* those of `dupacks` that reported a duplicate */
    uint16_t mss;           /* the smaller of the two sides' offers; 0 if none was seen */
    uint16_t lost_tail;     /* segments beyond `max` that were lost before the capture point */
    uint8_t syns;
} et_stream;

/* What one ACK says. The stream still has its state from before, until all have read this. */
typedef struct {
    const et_packet *packet;
    et_ack_facts facts;
    et_seq top;        /* the highest byte that it acknowledges or SACKs, plus one */
    bool advances;     /* it is an acceptable ACK */
    bool has_new_echo; /* its TSecr differs from that of the ACK before */
    bool sacks_news;   /* it SACKs bytes for the first time */
    bool is_barren;    /* it has no news, yet something that arrived must have drawn it */
} et_ack;

static inline void et_stream_flag(et_stream *stream, et_anomaly anomaly)
{
    stream->direction->anomalies |= (uint8_t)(1U << anomaly);
}

static inline bool et_stream_trusts_sack(const et_stream *stream)
{
    return et_direction_trusts_sack(stream->direction);
}

/* Each SYN that arrives draws a SYN-ACK of its own, however close together they are. */
static inline bool et_stream_owes_syn_ack(const et_stream *stream, const et_packet *packet)
{
    return packet->flags & ET_TCP_SYN && stream->syns < stream->reverse->syns;
}

/* How many packets on the path `bytes` make. */
static inline uint16_t et_stream_segments(const et_stream *stream, int64_t bytes)
{
    int64_t size = et_max(stream->direction->segment_size, 1);
    if (bytes <= size)
        return bytes > 0;
    return et_saturate16((bytes + size - 1) / size);
}

#endif
