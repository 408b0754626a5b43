#include "host.h"

bool et_sim_host_admit(et_sim_host *host, const et_sim_packet *packet)
{
    host->owes_xmit_echo =
        et_sim_packet_has(packet, ET_SIM_XMIT) && !et_sim_packet_has(packet, ET_SIM_SYN);
    if (!host->settings->timestamps)
        return true;
    if (packet->tsval < host->ts_recent)
        return false;
    /* RFC 7323, 4.3: unlike in RFC 1323, a duplicate of old data updates it too. */
    if (packet->range.start <= host->last_ack_sent)
        host->ts_recent = packet->tsval;
    return true;
}

static unsigned xmit_flags(const et_sim_host *host, const et_sim_packet *packet)
{
    if (et_sim_packet_has(packet, ET_SIM_SYN))
        return host->end == ET_SIM_SENDER ? ET_SIM_XMIT | ET_SIM_XMIT_ECHO : ET_SIM_XMIT_ECHO;
    return (packet->range.start < host->sent_max ? ET_SIM_XMIT : 0U) |
           (host->owes_xmit_echo ? ET_SIM_XMIT_ECHO : 0U);
}

void et_sim_host_send(et_sim_host *host, et_time now, et_sim_packet packet)
{
    if (host->settings->xmit)
        packet.flags |= (uint16_t)xmit_flags(host, &packet);
    if (host->expected > 0)
        packet.flags |= ET_SIM_ACK;
    packet.ack = host->expected;
    packet.tsval = et_sim_host_clock(host, now);
    packet.tsecr = host->ts_recent;
    packet.flow = host->flow;
    packet.from = (uint8_t)host->end;
    packet.dscp = host->dscp;
    packet.serial = host->packets_sent++;
    host->sent_max = et_max(host->sent_max, packet.range.end);
    host->last_ack_sent = host->expected;
    host->owes_xmit_echo = false;
    host->emit(host->context, &packet);
}
