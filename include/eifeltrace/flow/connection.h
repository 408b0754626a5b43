/*
 * A TCP connection as the wire shows it: its ends, and how it began and ended.
 * Times count from the capture's first frame. A frame number of 0 means that there is none.
 */
#ifndef EIFELTRACE_FLOW_CONNECTION_H
#define EIFELTRACE_FLOW_CONNECTION_H

#include "eifeltrace/packet/segment.h"

typedef enum {
    ET_CLIENT,
    ET_SERVER,
} et_side;

static inline et_side et_side_other(et_side side)
{
    return side == ET_CLIENT ? ET_SERVER : ET_CLIENT;
}

typedef enum {
    ET_ENDING_CAPTURE_END, /* still open when the capture ended */
    ET_ENDING_CLOSED,
    ET_ENDING_RESET,
    ET_ENDING_REUSED,  /* a new connection took its ports */
    ET_ENDING_RETIRED, /* dropped while open, to stay within --max-flows */
} et_ending;

/* How one side numbers its bytes, and what its SYN offered. */
typedef struct {
    uint32_t initial_seq; /* without a SYN, one below the first number seen */
    uint16_t flags;       /* ET_TCP_; 0 without a SYN */
    uint16_t mss;         /* 0 if none was offered */
    uint8_t options;      /* ET_OPTION_ */
    uint8_t window_scale;
    bool is_numbered; /* `initial_seq` is known */
} et_offer;

typedef struct {
    uint64_t id; /* from 0, by first packet */
    uint64_t first_frame;
    uint64_t last_frame;
    et_time start_time;
    et_time end_time;
    et_endpoint endpoints[2]; /* by et_side */
    et_offer offers[2];
    uint32_t network; /* as in et_segment */
    uint8_t ending;   /* et_ending */
} et_connection;

static inline bool et_offer_has_syn(const et_offer *offer)
{
    return (offer->flags & ET_TCP_SYN) != 0;
}

/* The words that reports use. */
const char *et_side_name(et_side side);
const char *et_ending_name(et_ending ending);

#endif
