/* What both ends of a connection do alike: timestamps (RFC 7323) and the Xmit flags. */
#ifndef EIFELTRACE_SIM_HOST_H
#define EIFELTRACE_SIM_HOST_H

#include "packet.h"

/* Set the fields down to `dscp`, and leave the others zero. */
typedef struct {
    const et_sim_end_settings *settings;
    void (*emit)(void *context, const et_sim_packet *packet);
    void *context;
    uint32_t flow;
    et_sim_end end;
    uint8_t dscp;
    uint32_t packets_sent;
    et_seq sent_max; /* SND.MAX */
    et_seq expected; /* RCV.NXT */
    et_seq last_ack_sent;
    int64_t ts_recent;
    bool owes_xmit_echo;
} et_sim_host;

static inline int64_t et_sim_host_clock(const et_sim_host *host, et_time now)
{
    return now / host->settings->granularity;
}

/* Notes what an arriving packet asks to have echoed. False if PAWS discards it. */
bool et_sim_host_admit(et_sim_host *host, const et_sim_packet *packet);

/* Completes and emits a packet whose range, SYN or FIN flag and SACK blocks are set. */
void et_sim_host_send(et_sim_host *host, et_time now, et_sim_packet packet);

static inline et_sim_packet et_sim_host_bare_ack(const et_sim_host *host)
{
    return (et_sim_packet){.range = {host->sent_max, host->sent_max}};
}

#endif
