#include "traffic.h"

#include "eifeltrace/capture/writer.h"
#include <errno.h>
#include <string.h>

enum {
    WHOLE_FRAME = 262144,
    LINKTYPE_ETHERNET = 1,
    IP_OFFSET = 14,
    TCP_OFFSET = IP_OFFSET + 20,
    CLIENT_PORT = 49152,
    SERVER_PORT = 443,
};

static const uint32_t first_client = 0x0A000001; /* 10.0.0.1 */
static const uint32_t server = 0xC6336401;       /* 198.51.100.1 */
static const et_time epoch = INT64_C(1750000000) * ET_SECOND;

static uint8_t *put(uint8_t *at, size_t size, uint32_t value)
{
    while (size--)
        *at++ = (uint8_t)(value >> 8 * size);
    return at;
}

static uint8_t *put_options(uint8_t *at, const et_segment *segment)
{
    if (segment->flags & ET_TCP_SYN) {
        at = put(at, 4, 0x01010402); /* SACK permitted */
        at = put(at, 4, 0x0103030E); /* the largest window scale */
    }
    if (segment->sack_count)
        at = put(at, 4, 0x01010502 + 8U * segment->sack_count);
    for (size_t i = 0; i < segment->sack_count; i++)
        at = put(put(at, 4, segment->sack[i].start), 4, segment->sack[i].end);
    return at;
}

packet packet_build(bool from_server, const et_segment *segment)
{
    packet built = {.time = segment->time, .client_offset = IP_OFFSET + (from_server ? 16 : 12)};
    uint8_t *ip = built.bytes + IP_OFFSET;
    uint8_t *tcp = built.bytes + TCP_OFFSET;
    built.captured = (uint8_t)(put_options(tcp + 20, segment) - built.bytes);
    built.length = built.captured + segment->length;

    put(ip - 2, 2, 0x0800);
    put(ip, 4, 0x45000000 + built.length - IP_OFFSET);
    put(ip + 4, 2, segment->ip_id);
    put(ip + 6, 4, 0x40004006); /* don't fragment, TTL 64, TCP */
    put(ip + (from_server ? 12 : 16), 4, server);

    put(tcp + (from_server ? 0 : 2), 2, SERVER_PORT);
    put(tcp + (from_server ? 2 : 0), 2, CLIENT_PORT);
    put(tcp + 4, 4, segment->seq);
    put(tcp + 8, 4, segment->ack);
    put(tcp + 12, 2, (uint32_t)(built.captured - TCP_OFFSET) / 4 << 12 | segment->flags);
    put(tcp + 14, 2, UINT16_MAX);
    return built;
}

static et_pcap_writer writer = {.snap_length = SNAP_LENGTH, .link_type = LINKTYPE_ETHERNET};

void packet_write_whole_frames(void)
{
    writer.snap_length = WHOLE_FRAME;
}

void packet_write(const packet *sent, uint32_t client, et_time start)
{
    static uint8_t bytes[WHOLE_FRAME];
    if (!writer.file) {
        writer.file = stdout;
        if (!et_pcap_write_header(&writer))
            die(strerror(errno));
    }
    memcpy(bytes, sent->bytes, sizeof sent->bytes);
    put(bytes + sent->client_offset, 4, first_client + client);
    const bool is_whole = writer.snap_length == WHOLE_FRAME && sent->length <= WHOLE_FRAME;
    et_frame frame = {.time = epoch + start + sent->time,
                      .bytes = bytes,
                      .captured = is_whole ? sent->length : sent->captured,
                      .length = sent->length,
                      .link_type = writer.link_type};
    if (!et_pcap_write_frame(&writer, &frame))
        die(strerror(errno));
}
