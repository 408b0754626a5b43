/* The packets of one connection, unpacked from its log. Roles and RTT samples are inferred later.
 */
#ifndef EIFELTRACE_FLOW_TRACE_H
#define EIFELTRACE_FLOW_TRACE_H

#include "eifeltrace/base/array.h"
#include "eifeltrace/base/range.h"
#include "eifeltrace/flow/connection.h"

/* A tap's two directions may be merged this far off, with an ACK before the data that drew it. */
#define ET_MERGE_ERROR (20 * ET_MILLISECOND)

/* What a segment turned out to be. */
typedef enum {
    ET_ROLE_CONTROL, /* uses no sequence space: a bare ACK or a reset */
    ET_ROLE_ORIGINAL,
    ET_ROLE_RETRANSMISSION,
    ET_ROLE_LATE_ORIGINAL,
    ET_ROLE_NETWORK_COPY,
    ET_ROLE_CAPTURE_COPY,
    ET_ROLE_KEEP_ALIVE,
    ET_ROLE_WINDOW_PROBE,
    ET_ROLE_STRAY, /* its sequence number does not fit the connection */
    ET_ROLE_ICMP,  /* an error about the segment at `seq` of side `from`; `window` is its MTU */
} et_role;

typedef struct {
    uint64_t frame;
    et_time time;
    et_seq seq;      /* relative to its own side's initial number */
    et_seq ack;      /* relative to the other side's; needs ET_TCP_ACK */
    et_time rtt;     /* the round trip that this ACK completes, by Karn's rule; 0 for none */
    uint32_t length; /* payload */
    uint32_t window; /* in bytes if the side's window scale is known, else as on the wire */
    uint32_t tsval;
    uint32_t tsecr;
    struct {
        int32_t start;
        int32_t end;
    } sack[ET_SACK_BLOCKS]; /* less `ack`: read them with et_packet_sack() */
    uint32_t tap;           /* as in et_segment */
    uint16_t flags;         /* ET_TCP_ */
    uint16_t ip_id;
    uint8_t from; /* et_side */
    uint8_t role; /* et_role */
    uint8_t sack_count;
    uint8_t ttl;
    union {
        uint16_t traits; /* all the rest at once */
        struct {
            uint8_t checksum : 2; /* et_checksum */
            uint8_t icmp : 2;     /* et_icmp */
            bool has_timestamps : 1;
            bool has_cut_options : 1;
            bool is_damaged : 1;
            bool is_fragment : 1;
            bool repeats_other_flow : 1; /* these three as in et_segment */
            bool follows_other_flow : 1;
            bool is_from_near_host : 1;
            bool has_dsack : 1; /* the first block is a D-SACK */
            bool is_duplicate_ack : 1;
        };
    };
} et_packet;

typedef ET_ARRAY(et_packet) et_trace;

/* Puts the packets in the order of their frames, which is rarely not that of their passing. */
void et_trace_sort(et_trace *trace);

/* In a sorted trace. NULL if the frame is not in it. */
const et_packet *et_trace_find(const et_trace *trace, uint64_t frame);

/* The sequence space used: the payload, and one each for SYN and FIN. */
static inline et_range et_packet_range(const et_packet *packet)
{
    int64_t span = (int64_t)packet->length + ((packet->flags & ET_TCP_SYN) != 0) +
                   ((packet->flags & ET_TCP_FIN) != 0);
    return (et_range){packet->seq, packet->seq + span};
}

static inline et_range et_packet_sack(const et_packet *packet, size_t block)
{
    return (et_range){packet->ack + packet->sack[block].start,
                      packet->ack + packet->sack[block].end};
}

#endif
