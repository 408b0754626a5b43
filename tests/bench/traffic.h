/* Makes large captures out of short ones. A tool for benchmarks: on any failure it exits. */
#ifndef TESTS_BENCH_TRAFFIC_H
#define TESTS_BENCH_TRAFFIC_H

#include "eifeltrace/base/array.h"
#include "eifeltrace/packet/segment.h"

enum {
    SNAP_LENGTH = 128
};

/* An Ethernet frame, timed from the start of its exchange. */
typedef struct {
    et_time time;
    uint32_t length;
    uint8_t captured;
    uint8_t client_offset; /* of the last four bytes of the client's address */
    uint8_t bytes[SNAP_LENGTH];
} packet;

typedef ET_ARRAY(packet) exchange;

/* Only what the made-up kinds of traffic need of a segment's fields is used. */
packet packet_build(bool from_server, const et_segment *segment);

/* Before the first is written: fills each frame with zeros to its length on the wire. */
void packet_write_whole_frames(void);

/* Appends it to the pcap on standard output, as traffic of the client with this number. */
void packet_write(const packet *sent, uint32_t client, et_time start);

void exchange_add(exchange *to, packet added);

exchange exchange_load(const char *path);

/* Each lane plays one exchange after another, each for a new client. */
typedef struct {
    size_t lanes;
    et_time stagger; /* between the starts of two lanes */
    et_time pause;   /* between two exchanges of a lane */
} schedule;

/* Writes the first `total` packets of all lanes, merged by time. */
void exchanges_replay(const exchange *exchanges, size_t count, schedule plan, uint64_t total);

_Noreturn void die(const char *why);

#endif
