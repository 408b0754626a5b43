#include "wire.h"
#include <netinet/in.h>
#include <string.h>

enum {
    IP_HEADER = 20,
    TCP_HEADER = 20,
    TIMESTAMPS_SIZE = 12,
    DONT_FRAGMENT = 0x4000,
    TTL = 64,
    FIRST_SENDER_PORT = 49152,
    RECEIVER_PORT = 5001,
};

/* Kind and length, after the no-operations that align each option to four bytes. */
enum {
    OPTION_MSS = 0x0204,
    OPTION_WINDOW_SCALE = 0x010303,
    OPTION_SACK_PERMITTED = 0x01010402,
    OPTION_SACK = 0x01010502, /* and eight bytes a block */
    OPTION_TIMESTAMPS = 0x0101080a,
};

/* 192.0.2.1 and 198.51.100.1, which are set aside for documentation. */
static const uint32_t addresses[ET_SIM_END_COUNT] = {0xc0000201, 0xc6336401};

static uint8_t *put(uint8_t *at, uint32_t value, int size)
{
    while (size-- > 0)
        *at++ = (uint8_t)(value >> 8 * size);
    return at;
}

static uint32_t sum_words(const uint8_t *at, const uint8_t *end)
{
    uint32_t sum = 0;
    for (; at < end; at += 2)
        sum += (uint32_t)(at[0] << 8 | at[1]);
    return sum;
}

static void put_checksum(uint8_t *at, uint32_t sum)
{
    while (sum > UINT16_MAX)
        sum = (sum & UINT16_MAX) + (sum >> 16);
    put(at, ~sum, 2);
}

static uint32_t window_scale(const et_sim_end_settings *ends)
{
    uint32_t scale = 0;
    while (ends->window >> scale > UINT16_MAX)
        scale++;
    return scale;
}

static uint32_t window_field(const et_sim_end_settings *ends, const et_sim_packet *packet)
{
    const uint32_t scale = et_sim_packet_has(packet, ET_SIM_SYN) ? 0 : window_scale(ends);
    return (uint32_t)et_min(ends->window >> scale, UINT16_MAX);
}

int64_t et_sim_wire_window(const et_sim_end_settings *ends, const et_sim_packet *packet)
{
    const int64_t field = window_field(ends, packet);
    return et_sim_packet_has(packet, ET_SIM_SYN) ? field : field << window_scale(ends);
}

static uint8_t *put_syn_options(uint8_t *at, const et_sim_end_settings *ends)
{
    at = put(at, OPTION_MSS, 2);
    at = put(at, (uint32_t)ends->segment_size + (ends->timestamps ? TIMESTAMPS_SIZE : 0), 2);
    if (ends->sack)
        at = put(at, OPTION_SACK_PERMITTED, 4);
    if (window_scale(ends) > 0) {
        at = put(at, OPTION_WINDOW_SCALE, 3);
        at = put(at, window_scale(ends), 1);
    }
    return at;
}

static uint8_t *put_options(uint8_t *at, const et_sim_end_settings *ends,
                            const et_sim_packet *packet, const et_sim_origin *origins)
{
    const et_sim_origin *peer = &origins[et_sim_packet_to(packet)];
    if (et_sim_packet_has(packet, ET_SIM_SYN))
        at = put_syn_options(at, ends);
    if (ends->timestamps) {
        const bool echoes = et_sim_packet_has(packet, ET_SIM_ACK);
        at = put(at, OPTION_TIMESTAMPS, 4);
        at = put(at, origins[packet->from].timestamp + (uint32_t)packet->tsval, 4);
        at = put(at, echoes ? peer->timestamp + (uint32_t)packet->tsecr : 0, 4);
    }
    if (packet->sack_count > 0)
        at = put(at, OPTION_SACK + 8U * packet->sack_count, 4);
    for (size_t i = 0; i < packet->sack_count; i++) {
        at = put(at, peer->seq + (uint32_t)packet->sack[i].start, 4);
        at = put(at, peer->seq + (uint32_t)packet->sack[i].end, 4);
    }
    return at;
}

int64_t et_sim_wire_size(const et_sim_end_settings *ends, const et_sim_packet *packet)
{
    static const et_sim_origin any[ET_SIM_END_COUNT];
    uint8_t options[ET_SIM_MAX_HEADERS];
    const int64_t options_size = put_options(options, ends, packet, any) - options;
    return IP_HEADER + TCP_HEADER + options_size + et_sim_packet_payload(packet);
}

static void put_ip(uint8_t *ip, const et_sim_packet *packet, uint32_t size, uint16_t first_id)
{
    uint8_t *at = put(ip, 0x45, 1);
    at = put(at, (uint32_t)packet->dscp << 2, 1);
    at = put(at, size, 2);
    at = put(at, first_id + packet->serial, 2);
    at = put(at, DONT_FRAGMENT, 2);
    at = put(at, TTL, 1);
    uint8_t *checksum = put(at, IPPROTO_TCP, 1);
    at = put(checksum + 2, addresses[packet->from], 4);
    at = put(at, addresses[et_sim_packet_to(packet)], 4);
    put_checksum(checksum, sum_words(ip, at));
}

void et_sim_wire_encode(const et_sim_end_settings *ends, const et_sim_packet *packet,
                        const et_sim_origin origins[ET_SIM_END_COUNT], uint8_t *bytes)
{
    const uint32_t ports[ET_SIM_END_COUNT] = {FIRST_SENDER_PORT + packet->flow, RECEIVER_PORT};
    const et_sim_end to = et_sim_packet_to(packet);
    const bool acknowledges = et_sim_packet_has(packet, ET_SIM_ACK);
    memset(bytes, 0, ET_SIM_MAX_HEADERS);
    uint8_t *tcp = bytes + IP_HEADER;
    const uint8_t *end = put_options(tcp + TCP_HEADER, ends, packet, origins);
    const uint32_t header_size = (uint32_t)(end - tcp);
    const uint32_t tcp_size = header_size + (uint32_t)et_sim_packet_payload(packet);
    put_ip(bytes, packet, IP_HEADER + tcp_size, origins[packet->from].ip_id);

    uint8_t *at = put(tcp, ports[packet->from], 2);
    at = put(at, ports[to], 2);
    at = put(at, origins[packet->from].seq + (uint32_t)packet->range.start, 4);
    at = put(at, acknowledges ? origins[to].seq + (uint32_t)packet->ack : 0, 4);
    at = put(at, header_size / 4 << 12 | packet->flags, 2);
    at = put(at, window_field(ends, packet), 2);
    /* The pseudo-header's two addresses lie just before the TCP header. */
    put_checksum(at, sum_words(tcp - sizeof addresses, end) + IPPROTO_TCP + tcp_size);
}
