/* A retransmission, and the loss recovery that it belongs to. */
#ifndef EIFELTRACE_INFER_RECOVERY_H
#define EIFELTRACE_INFER_RECOVERY_H

#include "eifeltrace/base/range.h"
#include "eifeltrace/flow/connection.h"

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

typedef struct {
    uint64_t frame;
    uint64_t original_frame; /* the first copy of its first byte; 0 if the capture lacks it */
    et_time time;
    et_seq seq;
    uint32_t length;   /* resent payload: new data in the same segment does not count */
    uint32_t episode;  /* index into the flow's episodes */
    uint32_t flight;   /* bytes from `seq` to SND.MAX when it was sent */
    uint32_t send;     /* in its side's stream, while that is in view */
    uint32_t last_ack; /* likewise: the last that its sender can have had */
    uint8_t from;      /* et_side */
    uint8_t trigger;   /* et_trigger */
    uint8_t controls;  /* resent SYN and FIN, which count as a byte each */
    bool is_go_back_n; /* it follows a timeout's copy, with nothing SACKed above it */
} et_retransmission;

static inline et_range et_retransmission_range(const et_retransmission *resend)
{
    return (et_range){resend->seq, resend->seq + resend->length + resend->controls};
}

/* A tail loss probe is an episode of its own, which a timeout or a fast retransmit ends. */
typedef struct {
    uint64_t first_frame;
    uint64_t last_frame; /* the ACK that ends it, or else the last frame seen in it */
    et_time start_time;
    et_time end_time;
    et_range outstanding; /* SND.UNA to SND.MAX when it opened */
    uint32_t opener;      /* index into the flow's retransmissions */
    uint32_t last;        /* of its last retransmission, likewise */
    uint32_t resends;
    uint32_t dupacks;       /* duplicate ACKs before the opening retransmission */
    uint32_t total_dupacks; /* those and the ones during the episode */
    uint32_t flight_after;  /* the most bytes outstanding in the round trip after its end */
    uint16_t timeouts;      /* timer expiries, backed-off ones included */
    uint16_t head_resends;  /* copies of the oldest segment before the first acceptable ACK */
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
    } first_ack;
} et_episode;

#endif
