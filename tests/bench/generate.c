/* Writes the inputs of the benchmark. The same arguments give the same bytes. */
#include "traffic.h"

#include "eifeltrace/base/range.h"
#include "eifeltrace/capture/writer.h"
#include <errno.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] =
    "write a capture to standard output with one of\n"
    "  generate mixed PACKETS CAPTURE...    these captures over and over, up to 8,192 at a time\n"
    "  generate payload PACKETS CAPTURE...  the same with whole frames\n"
    "  generate short PACKETS               connections of nine packets, 20,000 a second\n"
    "  generate syn PACKETS                 unanswered SYNs, 100,000 a second\n"
    "  generate fat PACKETS                 one flow, all in one flight, a tenth of it lost\n"
    "  generate pcapng CAPTURE              that capture as pcapng";

enum {
    MIXED_LANES = 8192,
    FAT_SEGMENT_SIZE = 256,
    FAT_GROUP = 10, /* the first segment of each group is lost */
    FAT_SACK_BLOCKS = 3,
    DUPACK_THRESHOLD = 3,
};

void die(const char *why)
{
    fprintf(stderr, "generate: %s\n", why);
    exit(EXIT_FAILURE);
}

static void write_mixed(uint64_t total, char **paths, size_t count)
{
    exchange *exchanges = calloc(count, sizeof *exchanges);
    if (!exchanges)
        die("out of memory");
    uint64_t packets = 0;
    for (size_t i = 0; i < count; i++) {
        exchanges[i] = exchange_load(paths[i]);
        packets += exchanges[i].count;
    }
    /* About as many lanes as can play an average capture to its end. */
    int64_t lanes = et_min(MIXED_LANES, (int64_t)(1 + total * count / packets));
    schedule plan = {.lanes = (size_t)lanes, .stagger = ET_SECOND / lanes, .pause = ET_SECOND};
    exchanges_replay(exchanges, count, plan, total);
    for (size_t i = 0; i < count; i++)
        free(exchanges[i].items);
    free(exchanges);
}

/* The first `steps` packets of a request and its reply, by `rate` new clients a second. */
static void write_requests(uint64_t total, size_t steps, size_t rate)
{
    static const struct {
        bool from_server;
        uint16_t flags;
        uint32_t length;
    } script[] = {
        {false, ET_TCP_SYN, 0},
        {true, ET_TCP_SYN | ET_TCP_ACK, 0},
        {false, ET_TCP_ACK, 0},
        {false, ET_TCP_ACK | ET_TCP_PSH, 300},
        {true, ET_TCP_ACK | ET_TCP_PSH, 1200},
        {false, ET_TCP_ACK, 0},
        {false, ET_TCP_ACK | ET_TCP_FIN, 0},
        {true, ET_TCP_ACK | ET_TCP_FIN, 0},
        {false, ET_TCP_ACK, 0},
    };
    const size_t steps_a_second = 100;
    const et_time gap = ET_SECOND / (et_time)steps_a_second;
    exchange request = {0};
    uint32_t next[2] = {0, 0};
    for (size_t i = 0; i < steps; i++) {
        bool side = script[i].from_server;
        et_segment segment = {.time = (et_time)i * gap,
                              .seq = next[side],
                              .ack = next[!side],
                              .length = script[i].length,
                              .flags = script[i].flags,
                              .ip_id = (uint16_t)(i + 1)};
        exchange_add(&request, packet_build(side, &segment));
        next[side] += segment.length + ((segment.flags & (ET_TCP_SYN | ET_TCP_FIN)) != 0);
    }
    schedule plan = {
        .lanes = rate * steps / steps_a_second, .stagger = ET_SECOND / (et_time)rate, .pause = gap};
    exchanges_replay(&request, 1, plan, total);
    free(request.items);
}

static uint32_t fat_seq(uint32_t index)
{
    return 1 + index * FAT_SEGMENT_SIZE;
}

static void fat_write(bool from_server, et_segment segment)
{
    static uint16_t ids[2];
    segment.ip_id = ++ids[from_server];
    packet built = packet_build(from_server, &segment);
    packet_write(&built, 0, 0);
}

static void fat_send(et_time time, uint32_t index)
{
    fat_write(false, (et_segment){.time = time,
                                  .seq = fat_seq(index),
                                  .ack = 1,
                                  .length = FAT_SEGMENT_SIZE,
                                  .flags = ET_TCP_ACK});
}

/* Acknowledges all before segment `expected`, and SACKs the newest groups up to `highest`. */
static void fat_acknowledge(et_time time, uint32_t expected, uint32_t highest)
{
    et_segment ack = {.time = time, .seq = 1, .ack = fat_seq(expected), .flags = ET_TCP_ACK};
    for (uint32_t end = highest + 1; end > expected && ack.sack_count < FAT_SACK_BLOCKS;) {
        uint32_t hole = (end - 1) / FAT_GROUP * FAT_GROUP;
        ack.sack[ack.sack_count].start = fat_seq(hole + 1);
        ack.sack[ack.sack_count++].end = fat_seq(end);
        end = hole;
    }
    fat_write(true, ack);
}

/* Four round trips: the handshake, the flight, its SACKs and resends, and the ACKs for those. */
static void write_fat(uint64_t total)
{
    uint32_t flight = (uint32_t)(total / (2 * FAT_GROUP + 1) * FAT_GROUP);
    if (total > 8000000)
        die("a flight of that many packets does not fit TCP's largest window");
    et_time rtt = ET_SECOND + flight * ET_MICROSECOND;
    fat_write(false, (et_segment){.flags = ET_TCP_SYN});
    fat_write(true, (et_segment){.time = rtt, .ack = 1, .flags = ET_TCP_SYN | ET_TCP_ACK});
    for (uint32_t i = 0; i < flight; i++)
        fat_send(rtt + i * ET_MICROSECOND, i);
    for (uint32_t i = 0; i < flight; i++) {
        if (i % FAT_GROUP != 0)
            fat_acknowledge(2 * rtt + i * ET_MICROSECOND, 0, i);
        if (i % FAT_GROUP == DUPACK_THRESHOLD)
            fat_send(2 * rtt + i * ET_MICROSECOND, i - DUPACK_THRESHOLD);
    }
    for (uint32_t i = 0; i < flight; i += FAT_GROUP)
        fat_acknowledge(3 * rtt + (i + DUPACK_THRESHOLD) * ET_MICROSECOND, i + FAT_GROUP,
                        flight - 1);
}

static void write_pcapng(const char *path)
{
    et_error error;
    et_reader *reader = et_reader_open(
        &(et_reader_config){.inputs = &(et_input){.path = path}, .input_count = 1}, &error);
    if (!reader || et_pcapng_copy(reader, stdout, NULL, &error) != ET_READ_END)
        die(error.message);
    et_reader_close(reader);
}

static uint64_t parse_count(const char *text)
{
    char *end;
    double count = strtod(text, &end);
    if (*end || !(count >= 1 && count <= 4e9))
        die("PACKETS must be a number from 1 to 4e9");
    return (uint64_t)count;
}

int main(int argc, char **argv)
{
    const bool has_payload = argc > 3 && strcmp(argv[1], "payload") == 0;
    if (has_payload)
        packet_write_whole_frames();
    if (has_payload || (argc > 3 && strcmp(argv[1], "mixed") == 0))
        write_mixed(parse_count(argv[2]), argv + 3, (size_t)argc - 3);
    else if (argc == 3 && strcmp(argv[1], "short") == 0)
        write_requests(parse_count(argv[2]), 9, 20000);
    else if (argc == 3 && strcmp(argv[1], "syn") == 0)
        write_requests(parse_count(argv[2]), 1, 100000);
    else if (argc == 3 && strcmp(argv[1], "fat") == 0)
        write_fat(parse_count(argv[2]));
    else if (argc == 3 && strcmp(argv[1], "pcapng") == 0)
        write_pcapng(argv[2]);
    else
        die(usage);
    if (fclose(stdout) != 0)
        die(strerror(errno));
    return EXIT_SUCCESS;
}
