/* What a second capture of the same traffic shows about a segment of the first. */
#ifndef EIFELTRACE_FLOW_FATE_H
#define EIFELTRACE_FLOW_FATE_H

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    ET_DELIVERY_UNKNOWN, /* the other capture could not have seen it */
    ET_DELIVERY_DELIVERED,
    ET_DELIVERY_LOST,
    ET_DELIVERY_DISCARDED, /* as `earlier` only: it reached the far capture, and was not kept */
} et_delivery;

typedef enum {
    ET_SENDING_UNKNOWN,
    ET_SENDING_FIRST,  /* none of its bytes had been sent before */
    ET_SENDING_REPEAT, /* a retransmission */
    ET_SENDING_COPY,   /* the network's copy of an earlier frame */
} et_sending;

/* What became of the transmission just before a retransmission. */
typedef enum {
    ET_PREVIOUS_UNKNOWN,
    ET_PREVIOUS_UNSEEN,  /* it never passed the capture that is nearer to its sender */
    ET_PREVIOUS_LOST,    /* between the captures */
    ET_PREVIOUS_ARRIVED, /* at the far capture */
} et_previous;

/* All zero when nothing is known. */
typedef struct {
    uint64_t other_frame;    /* the same transmission in the other capture, or 0 */
    uint32_t reorder_length; /* how many segments sent later arrived before it */
    uint16_t duplicates;     /* arrivals beyond the first */
    uint8_t delivery;        /* et_delivery of this transmission; lost if any part of it was */
    uint8_t sending;         /* et_sending, from the capture that is nearer to its sender */
    /*
     * For a repeat, et_delivery of the earlier copies: delivered if the receiver kept every
     * resent byte from one, or got it after a resend; lost if some byte did not arrive.
     */
    uint8_t earlier;
    uint8_t previous;       /* et_previous, of the bytes that decide `earlier` */
    bool is_earlier_likely; /* the captures allow another reading, so `earlier` is no proof */
    bool is_sending_likely; /* it may be another of several copies, so nothing of it is proven */
} et_fate;

#endif
