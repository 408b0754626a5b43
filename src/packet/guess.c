#include "guess.h"

#include "checksum.h"
#include "eifeltrace/base/array.h"

enum {
    TYPE_AT = 12,
    MAX_TAGS = 2,
};

/* Each type, with the first two bytes of its payload under a mask. */
static const struct {
    uint16_t type;
    uint16_t start;
    uint16_t mask;
} payloads[] = {
    {ET_ETHERTYPE_IP, 0x4000, 0xF000}, {ET_ETHERTYPE_IPV6, 0x6000, 0xF000},
    {0x0806, 0x0001, 0xFFFF}, /* ARP */
    {0x8864, 0x1100, 0xFFFF}, /* PPPoE */
    {ET_ETHERTYPE_MPLS, 0, 0},
};

bool et_guess_is_ip(const et_walk *walk, size_t at)
{
    et_bytes packet = et_bytes_from(walk->rest, at);
    if (packet.size == 0)
        return false;
    size_t length = walk->length - at;
    unsigned version = et_u8(packet, 0) >> 4;
    if (version == 6)
        return (size_t)et_be16(packet, 4) + ET_IPV6_HEADER == length;
    size_t size = (size_t)(et_u8(packet, 0) & 0x0F) * 4;
    return version == 4 && size >= ET_IPV4_HEADER &&
           (et_be16(packet, 2) == length ||
            (size <= packet.size && et_sum_is_zero(et_sum(et_bytes_part(packet, 0, size)))));
}

static bool is_vlan(uint16_t type)
{
    return type == ET_ETHERTYPE_VLAN || type == ET_ETHERTYPE_SERVICE_VLAN;
}

bool et_guess_is_ethernet(const et_walk *walk, size_t at)
{
    at += TYPE_AT;
    for (int tags = 0; tags < MAX_TAGS && is_vlan(et_be16(walk->rest, at)); tags++)
        at += 4;
    for (size_t i = 0; i < ET_COUNT(payloads); i++)
        if (et_be16(walk->rest, at) == payloads[i].type)
            return (et_be16(walk->rest, at + 2) & payloads[i].mask) == payloads[i].start;
    return false;
}
