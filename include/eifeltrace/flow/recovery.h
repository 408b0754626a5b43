/* What the capture shows of a retransmission, and of the loss recovery that it belongs to. */
#ifndef EIFELTRACE_FLOW_RECOVERY_H
#define EIFELTRACE_FLOW_RECOVERY_H

#include "eifeltrace/base/range.h"
#include "eifeltrace/base/time.h"

typedef enum {
    ET_CLIENT,
    ET_SERVER,
} et_side;

static inline et_side et_side_other(et_side side)
{
    return side == ET_CLIENT ? ET_SERVER : ET_CLIENT;
}

typedef enum {
    ET_TRIGGER_UNKNOWN,
    ET_TRIGGER_TIMEOUT,
    ET_TRIGGER_FAST,
    ET_TRIGGER_PROBE,
    ET_TRIGGER_RECOVERY,
    ET_TRIGGER_COUNT,
} et_trigger;

/* Duplicate ACKs that set off a fast retransmit (RFC 5681). */
enum {
    ET_DUPACK_THRESHOLD = 3
};

/* A frame, counted from the retransmission or episode that holds it; 0 for none. */
typedef int32_t et_frame_offset;

static inline et_frame_offset et_frame_offset_to(uint64_t from, uint64_t frame)
{
    int64_t offset = (int64_t)(frame - from);
    return (et_frame_offset)et_max(INT32_MIN, et_min(offset, INT32_MAX));
}

static inline uint64_t et_frame_at(uint64_t from, et_frame_offset offset)
{
    return offset ? from + (uint64_t)(int64_t)offset : 0;
}

/* What the detectors read from an acceptable ACK. Packed, as every retransmission holds one. */
typedef struct __attribute__((packed)) {
    uint32_t tsecr;
    bool has_echo : 1;
    bool is_echo_stale : 1; /* older than the segment that moved the left edge */
    bool has_dsack : 1;
    bool follows_dsack : 1; /* an earlier ACK of the connection had one */
    bool covers_all : 1;    /* it leaves nothing outstanding */
    bool has_xmit_echo : 1;
    bool passes_sent_high : 1; /* it covers data first sent after the retransmission */
} et_ack_facts;

typedef enum {
    ET_ANSWER_NONE,
    ET_ANSWER_BEFORE,    /* the bytes were acknowledged or SACKed before the copy passed */
    ET_ANSWER_LEFT_EDGE, /* a cumulative ACK; the one before it had asked for these very bytes */
    ET_ANSWER_BEYOND,    /* a cumulative ACK that also covers earlier bytes */
    ET_ANSWER_SACK,
} et_answer_kind;

/* The ACK by which all the resent bytes were first known to have arrived. */
typedef struct __attribute__((packed)) {
    et_frame_offset frame;
    uint32_t delay_us;       /* since the retransmission */
    uint16_t segments_after; /* that it covers beyond the resent bytes */
    et_ack_facts ack;
    uint8_t kind;                /* et_answer_kind */
    bool follows_empty_ack : 1;  /* since the last ACK with news, there was one without */
    bool precedes_empty_ack : 1; /* likewise until the next */
    uint8_t acks_missing : 4;    /* by their IP IDs, just before it; set for the newest copy only */
    bool covers_originals : 1; /* it covers later bytes that no retransmission could have brought */
    bool is_out_of_turn : 1;   /* it came while an earlier copy was next in line */
    bool is_amid_holes : 1;    /* the receiver held data beyond a hole, so it delayed no ACK */
    bool is_after_copy : 1;    /* the packet that drew it was sent after the retransmission */
} et_answer;

/* The step of RFC 3708 that a D-SACK for the resent bytes met. */
typedef enum {
    ET_DSACK_NONE,
    ET_DSACK_ACKS_LOST,    /* A.1 */
    ET_DSACK_RESENT_ONCE,  /* A.2 */
    ET_DSACK_RESENT_OFTEN, /* A.3 */
} et_dsack_step;

typedef struct {
    uint64_t frame;
    uint64_t original_frame; /* the first copy of its first byte; 0 if the capture lacks it */
    et_time time;
    et_seq seq;
    uint32_t length;  /* resent payload: new data in the same segment does not count */
    uint32_t episode; /* index into the flow's episodes */
    uint32_t flight;  /* bytes from `seq` to SND.MAX when it was sent */
    uint32_t tsval;
    uint32_t original_tsval; /* needs `original_frame` */
    uint32_t previous;       /* 1 + the index of the last retransmission of all its bytes, or 0 */
    uint32_t unanswered;     /* bytes not yet acknowledged or SACKed */
    uint32_t unreported;     /* bytes for which no D-SACK was counted against this copy */

    et_frame_offset dsack_frame;     /* the last D-SACK for its bytes */
    et_frame_offset straggler_frame; /* a later ACK that an earlier transmission drew */
    et_frame_offset surplus_frame;   /* an ACK with no news, which a duplicate arrival explains */

    uint16_t overtakers; /* segments known to have passed its original */
    uint16_t ip_id;
    et_answer answer;
    uint8_t from;               /* et_side */
    uint8_t trigger;            /* et_trigger */
    uint8_t earlier : 2;        /* et_delivery of the earlier copies, by a second capture */
    uint8_t controls : 2;       /* resent SYN and FIN, which count as a byte each */
    uint8_t dsack_step : 2;     /* et_dsack_step */
    bool is_earlier_likely : 1; /* `earlier` is no proof */
    bool is_only_likely : 1;    /* it may be another copy of its bytes, and no retransmission */
    bool has_timestamps : 1;
    bool is_surplus_in_turn : 1; /* the copy was next in line for `surplus_frame` */
    bool is_mostly_held : 1;     /* by the duplicate ACKs, the receiver had most of the flight */
    bool is_dsack_apart : 1;     /* other news came between its answer and its D-SACK */
    bool is_surplus_echo : 1;    /* that ACK echoes this copy and no other packet */
    bool follows_closely : 1;    /* its original passed so lately that the ACK may be delayed */
    bool is_dsack_repeat : 1;    /* no IP ID sets its D-SACK apart from the one before */
    bool is_partly_repeated : 1; /* a later copy brings its tail without its head */
    bool has_xmit : 1;
    bool has_xmit_echo : 1;  /* one came before the ACKs passed what was sent before it */
    bool is_newest_copy : 1; /* surely sent after every copy of its bytes that passed before */
    bool fills_hole : 1; /* some of its bytes have passed the capture point in no earlier copy */
    bool follows_stale_copy : 1; /* an earlier copy passed out of order, so PAWS may discard it */
    bool is_long_acked : 1;      /* their ACK had passed in good time to have prevented it */
    bool follows_timeout : 1;    /* the timer had expired in its episode */
    bool has_sack_above : 1;     /* later bytes had been SACKed */
} et_retransmission;

static inline et_range et_retransmission_range(const et_retransmission *resend)
{
    return (et_range){resend->seq, resend->seq + resend->length + resend->controls};
}

/* An ACK that F-RTO examines after a timeout. */
typedef struct {
    et_frame_offset frame;
    bool is_duplicate : 1;
    bool covers_resend : 1;   /* all of the timeout's retransmission */
    bool reaches_recover : 1; /* cumulatively */
    bool passes_recover : 1;  /* cumulatively or by SACK */
    bool has_news : 1;        /* it acknowledges or SACKs something for the first time */
} et_frto_ack;

/* What followed an episode's last timeout at which F-RTO could begin. */
typedef struct {
    uint32_t resend; /* the frame of its retransmission, counted from the first of the episode */
    et_frto_ack first;
    et_frto_ack second;
    bool is_running : 1;    /* there was such a timeout */
    bool sent_new_data : 1; /* between the two */
    bool resent_more : 1;   /* before the second */
} et_frto_facts;

/* A tail loss probe is an episode of its own, which a timeout or a fast retransmit ends. */
typedef struct {
    uint64_t first_frame;
    uint64_t last_frame; /* the ACK that ends it, or else the last frame seen in it */
    et_time start_time;
    et_time end_time;
    et_range outstanding;  /* SND.UNA to SND.MAX when it opened */
    uint32_t opener;       /* index into the flow's retransmissions */
    uint32_t last;         /* of its last retransmission, likewise */
    uint32_t last_timeout; /* of the copy sent at its last timeout, if it had any */
    uint32_t resends;
    uint32_t dupacks;       /* duplicate ACKs before the opening retransmission */
    uint32_t total_dupacks; /* those and the ones during the episode */
    uint32_t flight_after;  /* the most bytes outstanding in the round trip after its end */
    uint16_t timeouts;      /* timer expiries, backed-off ones included */
    uint16_t head_resends;  /* copies of the oldest segment before the first acceptable ACK */
    uint16_t dsack_dupacks; /* those of `dupacks` that reported a duplicate */
    uint8_t from;           /* et_side */
    uint8_t trigger;        /* et_trigger of the opening retransmission */
    bool is_complete;       /* all of `outstanding` was acknowledged */
    bool has_flight_after;  /* the sender had new data to send after it */
    /* The first acceptable ACK; frame 0 if none came. */
    struct {
        uint64_t frame;
        uint32_t acked;   /* bytes that it newly covers */
        uint32_t flight;  /* bytes outstanding after it */
        uint32_t dupacks; /* all that came before it */
        bool has_ecn_echo;
        et_ack_facts facts;
    } first_ack;
    et_frto_facts frto;
} et_episode;

#endif
