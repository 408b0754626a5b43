/*
 * A log entry is up to three groups of numbers: the usual differences, the rare ones, and the SACK
 * blocks. A group begins with 16 bits that say of each number whether it takes 0, 1, 2 or 4 bytes.
 */
#ifndef EIFELTRACE_FLOW_ENTRY_H
#define EIFELTRACE_FLOW_ENTRY_H

#include "eifeltrace/capture/bytes.h"

enum {
    ET_ENTRY_TIME,
    ET_ENTRY_FRAME,
    ET_ENTRY_ACK,
    ET_ENTRY_TSVAL,
    ET_ENTRY_TSECR,
    ET_ENTRY_WINDOW,
    ET_ENTRY_MARKS,
    ET_ENTRY_USUAL_COUNT,
    /* The first group's two spare bits. */
    ET_ENTRY_FROM_SERVER = 1 << 14,
    ET_ENTRY_HAS_RARE = 1 << 15,
};

enum {
    ET_ENTRY_SEQ,
    ET_ENTRY_LENGTH,
    ET_ENTRY_ID,
    ET_ENTRY_TAP,
    ET_ENTRY_TIME_HIGH,
    ET_ENTRY_FRAME_HIGH,
    ET_ENTRY_RARE_COUNT,
};

/* Where each lies in `marks`. What changes most often comes first. */
enum {
    ET_MARK_SACK_COUNT = 0,
    ET_MARK_FLAGS = 3,
    ET_MARK_TIMESTAMPS = 13,
    ET_MARK_CUT = 14,
    ET_MARK_DAMAGED = 15,
    ET_MARK_FRAGMENT = 16,
    ET_MARK_CHECKSUM = 17,
    ET_MARK_ICMP = 19,
    ET_MARK_REPEATS = 21,
    ET_MARK_FOLLOWS = 22,
    ET_MARK_NEAR = 23,
    ET_MARK_TTL = 24,
};

/* With the three bytes that the last number's store or load may reach past it. */
enum {
    ET_LONGEST_ENTRY = 3 * 2 + 4 * (ET_ENTRY_USUAL_COUNT + ET_ENTRY_RARE_COUNT + 8) + 4
};

static inline uint32_t et_little_endian(uint32_t value)
{
    return ET_HOST_IS_BIG_ENDIAN ? __builtin_bswap32(value) : value;
}

static inline uint8_t *et_group_put(uint8_t *to, const uint32_t *values, unsigned count,
                                    unsigned spare)
{
    uint8_t *at = to + 2;
    unsigned sizes = spare;
#pragma GCC unroll 8
    for (unsigned i = 0; i < count; i++) {
        const unsigned is_long = values[i] > UINT16_MAX;
        const unsigned size = (unsigned)(values[i] > 0) + (values[i] > UINT8_MAX) + is_long;
        const uint32_t stored = et_little_endian(values[i]);
        memcpy(at, &stored, sizeof stored);
        at += size + is_long;
        sizes |= size << 2 * i;
    }
    const uint16_t head = (uint16_t)sizes;
    memcpy(to, &head, sizeof head);
    return at;
}

/* Returns the group's first 16 bits. */
static inline unsigned et_group_get(const uint8_t **from, uint32_t *values, unsigned count)
{
    static const uint32_t masks[] = {0, UINT8_MAX, UINT16_MAX, UINT32_MAX};
    static const uint8_t lengths[] = {0, 1, 2, 4};
    uint16_t head;
    memcpy(&head, *from, sizeof head);
    const uint8_t *at = *from + 2;
#pragma GCC unroll 8
    for (unsigned i = 0; i < count; i++) {
        const unsigned size = (unsigned)head >> 2 * i & 3;
        uint32_t stored;
        memcpy(&stored, at, sizeof stored);
        values[i] = et_little_endian(stored) & masks[size];
        at += lengths[size];
    }
    *from = at;
    return head;
}

#endif
