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
    ET_MARK_TRAITS = ET_MARK_TIMESTAMPS, /* from here on they seldom change */
    ET_LOGGED_FLAGS = 2 * ET_TCP_XMIT - 1,
};

/* With the three bytes that the last number's store or load may reach past it. */
enum {
    ET_LONGEST_ENTRY = 3 * 2 + 4 * (ET_ENTRY_USUAL_COUNT + ET_ENTRY_RARE_COUNT + 8) + 4
};

static inline uint32_t et_little_endian(uint32_t value)
{
    return ET_HOST_IS_BIG_ENDIAN ? __builtin_bswap32(value) : value;
}

/* A group that is being written. Most numbers are 0, and cost next to nothing. */
typedef struct {
    uint8_t *start;
    uint8_t *end;
    unsigned head;
} et_group;

static inline et_group et_group_begin(uint8_t *at)
{
    return (et_group){at, at + 2, 0};
}

/* Put them in the order of their places. */
static inline void et_group_put(et_group *group, unsigned place, uint32_t value)
{
    if (value == 0)
        return;
    const uint32_t stored = et_little_endian(value);
    memcpy(group->end, &stored, sizeof stored);
    if (value <= UINT8_MAX) {
        group->end += 1;
        group->head |= 1U << 2 * place;
    } else if (value <= UINT16_MAX) {
        group->end += 2;
        group->head |= 2U << 2 * place;
    } else {
        group->end += 4;
        group->head |= 3U << 2 * place;
    }
}

static inline uint8_t *et_group_end(const et_group *group)
{
    const uint16_t head = (uint16_t)group->head;
    memcpy(group->start, &head, sizeof head);
    return group->end;
}

static inline unsigned et_group_head(const uint8_t **at)
{
    uint16_t head;
    memcpy(&head, *at, sizeof head);
    *at += sizeof head;
    return head;
}

/* Get them in the order of their places. */
static inline uint32_t et_group_get(const uint8_t **at, unsigned head, unsigned place)
{
    static const uint32_t masks[] = {0, UINT8_MAX, UINT16_MAX, UINT32_MAX};
    static const size_t lengths[] = {0, 1, 2, 4};
    const unsigned size = head >> 2 * place & 3;
    uint32_t stored;
    memcpy(&stored, *at, sizeof stored);
    *at += lengths[size];
    return et_little_endian(stored) & masks[size];
}

/* Whether any number from this place on is not 0. */
static inline bool et_group_has_from(unsigned head, unsigned place, unsigned count)
{
    return (head & ((1U << 2 * count) - (1U << 2 * place))) != 0;
}

#endif
