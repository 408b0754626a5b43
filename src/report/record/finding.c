/*
 * The Wireshark filter of a finding names endpoints and frames. Its tcp.stream would be another
 * number after --filter or --shard, or wherever Wireshark tells connections apart in another way.
 */
#include "eifeltrace/report/record.h"

#include "eifeltrace/packet/endpoint.h"
#include <inttypes.h>

enum {
    VLAN_IDS = 4096
};

/* The network is only a hash, but that of a single tag can be found again. */
static et_word vlan_clause(uint32_t network)
{
    for (uint32_t id = 1; network != 0 && id < VLAN_IDS; id++)
        if ((uint32_t)et_hash_add(0, id) == network)
            return et_text_word("(vlan.id==%" PRIu32 " || !vlan) && ", id);
    return (et_word){0};
}

/* Wireshark opens one piece, and counts its frames from 1. */
static et_word frame_clause(const et_instance *instance, et_piece_start piece)
{
    uint64_t before = piece.first_frame - 1;
    uint64_t first = instance->first_frame > before ? instance->first_frame - before : 1;
    return et_text_word("frame.number in {%" PRIu64 "..%" PRIu64 "}", first,
                        instance->last_frame - before);
}

void et_finding_record_init(et_finding_record *record, const et_finding *finding,
                            const et_capture_record *capture)
{
    et_piece_start piece = et_capture_piece(capture, finding->worst.frame);
    *record = (et_finding_record){.facts = *finding, .file = piece.path};
    const et_endpoint *client = &finding->flow.endpoints[ET_CLIENT];
    const et_endpoint *server = &finding->flow.endpoints[ET_SERVER];
    const char *ip = client->ip_version == 6 ? "ipv6" : "ip";
    (void)snprintf(record->wireshark_filter, sizeof record->wireshark_filter,
                   "%s.addr==%.46s && %s.addr==%.46s && tcp.port==%u && tcp.port==%u && %s%s", ip,
                   et_endpoint_address(client).text, ip, et_endpoint_address(server).text,
                   client->port, server->port, vlan_clause(finding->flow.network).text,
                   frame_clause(&finding->worst, piece).text);
}
