/* A packet on its way. Sequence numbers and timestamps count from 0, and never wrap. */
#ifndef EIFELTRACE_SIM_PACKET_H
#define EIFELTRACE_SIM_PACKET_H

#include "eifeltrace/base/range.h"
#include "eifeltrace/sim/simulation.h"

#define ET_SIM_NEVER INT64_MAX

enum {
    ET_SIM_FIN = 0x001,
    ET_SIM_SYN = 0x002,
    ET_SIM_ACK = 0x010,
    ET_SIM_XMIT_ECHO = 0x100,
    ET_SIM_XMIT = 0x200,
};

enum {
    ET_SIM_SACK_BLOCKS = 4
};

typedef struct {
    et_range range; /* of sequence space, SYN and FIN included */
    et_seq ack;
    et_range sack[ET_SIM_SACK_BLOCKS];
    int64_t tsval;
    int64_t tsecr;
    uint32_t flow;
    uint32_t serial; /* how many packets its host had sent before, in this flow */
    uint32_t resend; /* its number in the ledger, from 1; 0 for no retransmission */
    uint16_t flags;
    uint8_t from; /* et_sim_end */
    uint8_t dscp;
    uint8_t sack_count;
} et_sim_packet;

static inline bool et_sim_packet_has(const et_sim_packet *packet, unsigned flags)
{
    return (packet->flags & flags) != 0;
}

/* SYN and FIN travel without data. */
static inline int64_t et_sim_packet_payload(const et_sim_packet *packet)
{
    return et_sim_packet_has(packet, ET_SIM_SYN | ET_SIM_FIN) ? 0 : et_range_length(packet->range);
}

static inline et_sim_end et_sim_packet_to(const et_sim_packet *packet)
{
    return packet->from == ET_SIM_SENDER ? ET_SIM_RECEIVER : ET_SIM_SENDER;
}

#endif
