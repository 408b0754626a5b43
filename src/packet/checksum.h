/* The Internet checksum (RFC 1071). Sums are in the host's byte order, which it does not mind. */
#ifndef EIFELTRACE_PACKET_CHECKSUM_H
#define EIFELTRACE_PACKET_CHECKSUM_H

#include "eifeltrace/capture/bytes.h"
#include "eifeltrace/packet/segment.h"

enum {
    ET_SUM_STRIDE = 64,
    ET_MAX_SUMMED = UINT16_MAX, /* anything longer was never on a wire in that form */
};

/* Of a multiple of ET_SUM_STRIDE bytes, up to ET_MAX_SUMMED. */
uint64_t et_sum_strides(et_bytes bytes);

/* Not folded yet, so that sums can be added. */
__attribute__((always_inline)) static inline uint64_t et_sum(et_bytes bytes)
{
    size_t at = bytes.size - bytes.size % ET_SUM_STRIDE;
    uint64_t sum = at > 0 ? et_sum_strides((et_bytes){bytes.data, at}) : 0;
    for (; bytes.size - at >= 8; at += 8) {
        uint64_t words = et_u64((et_bytes){bytes.data + at, 8}, 0, ET_HOST_IS_BIG_ENDIAN);
        sum += (words >> 32) + (uint32_t)words;
    }
    if (bytes.size - at >= 4) {
        sum += et_u32((et_bytes){bytes.data + at, 4}, 0, ET_HOST_IS_BIG_ENDIAN);
        at += 4;
    }
    if (at == bytes.size)
        return sum;
    uint8_t last[4] = {et_u8(bytes, at), et_u8(bytes, at + 1), et_u8(bytes, at + 2)};
    return sum + et_u32((et_bytes){last, 4}, 0, ET_HOST_IS_BIG_ENDIAN);
}

/* One's complement arithmetic is arithmetic modulo 2^16 - 1. */
static inline bool et_sum_is_zero(uint64_t sum)
{
    return sum % UINT16_MAX == 0;
}

static inline uint64_t et_sum_addresses(const et_segment *segment)
{
    return et_sum((et_bytes){segment->source.address, sizeof segment->source.address}) +
           et_sum((et_bytes){segment->destination.address, sizeof segment->destination.address});
}

/*
 * Checks a whole TCP or UDP packet, with its checksum at `at`.
 *
 * A host that leaves the checksum to its network card fills in the sum of the pseudo-header, with
 * or without the length, and so does GRO for the packets that it merges. That says nothing.
 */
__attribute__((always_inline)) static inline et_checksum
et_check_transport(uint64_t address_sum, uint8_t protocol, et_bytes packet, size_t at)
{
    if (packet.size > ET_MAX_SUMMED)
        return ET_CHECKSUM_UNKNOWN;
    /* To swap the bytes of a term is to multiply it by 256. */
    unsigned shift = ET_HOST_IS_BIG_ENDIAN ? 0 : 8;
    uint64_t pseudo = address_sum + ((uint64_t)protocol << shift);
    uint64_t length = (uint64_t)packet.size << shift;
    uint64_t less_stated = UINT16_MAX - et_u16(packet, at, ET_HOST_IS_BIG_ENDIAN);
    if (et_sum_is_zero(pseudo + length + less_stated) || et_sum_is_zero(pseudo + less_stated))
        return ET_CHECKSUM_UNKNOWN;
    return et_sum_is_zero(pseudo + length + et_sum(packet)) ? ET_CHECKSUM_RIGHT : ET_CHECKSUM_WRONG;
}

#endif
