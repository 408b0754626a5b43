/* What the libFuzzer targets share, and the forms of their inputs, which seed.c writes too. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include "eifeltrace/packet/segment.h"
#include <stddef.h>

/* The targets assert what the headers promise. */
#undef NDEBUG
#include <assert.h>

/* NOLINTNEXTLINE(readability-identifier-naming): libFuzzer chose the name */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The decoder's input is this, then the captured bytes. */
typedef struct {
    uint16_t link_type;
    uint16_t split_vlans; /* the lowest bit; the upper byte is a kind of tunnel */
    uint32_t uncaptured;
} fuzz_frame;

/* The reassembly's input is a byte of these settings, then frames that each begin as below. */
enum {
    FUZZ_FILTER = 0x01,
    FUZZ_SPLIT_VLANS = 0x02,
    FUZZ_LINK_TYPES = 300,
};

typedef struct {
    uint16_t link_type;
    uint16_t captured;
    uint16_t uncaptured;
    uint8_t seconds;    /* since the frame before */
    uint8_t is_damaged; /* the lowest bit */
} fuzz_run_frame;

/* The flow engine's input is a byte of these settings, then any number of fuzz_segment. */
enum {
    FUZZ_MAX_FLOWS = 0x03, /* a mask */
    FUZZ_TRACE = 0x04,
    FUZZ_FATES = 0x08,
    FUZZ_PAIRED = 0x10, /* the fates come from pairing it with a capture made of the same records */
    FUZZ_LONG = 0x20,   /* the records repeat with their numbers moved on, to fill several parts */
};

/* Few hosts and no checksums, so that most mutations stay within a flow and matter to it. */
typedef struct {
    int32_t microseconds; /* since the segment before */
    uint32_t seq;
    uint32_t ack;
    uint32_t tsval;
    uint32_t tsecr;
    int32_t sack[ET_SACK_BLOCKS][2]; /* less `ack` */
    uint32_t length;
    uint16_t flags;
    uint16_t window;
    uint16_t ip_id;
    uint16_t mss;
    uint8_t source_port;
    uint8_t destination_port;
    uint8_t options;
    uint8_t sack_count;   /* three bits; then is_damaged, and what other flows show */
    uint8_t window_scale; /* four bits; then two each for the checksum and ICMP */
    uint8_t ttl;
    uint8_t tap;
    /* Two bits each: delivery, sending, earlier; then is_fragment, and a long pause. */
    uint8_t fate;
} fuzz_segment;

#endif
