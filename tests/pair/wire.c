#include "wire.h"

#include "eifeltrace/base/sort.h"

#include <check.h>
#include <stdlib.h>

enum {
    MOST_PACKETS = 4096
};

typedef struct {
    et_segment segment;
    double times[2]; /* by capture */
    uint64_t frames[2];
} journey;

static const et_endpoint ends[2] = {{{192, 0, 2, 1}, 40000, 4}, {{192, 0, 2, 2}, 80, 4}};
static const uint32_t initial_seqs[2] = {0xfffff000, 77000};

static struct {
    journey packets[MOST_PACKETS];
    int count;
    unsigned marks;
    uint16_t next_ids[2];
    void (*rewrite)(et_segment *segment);
    et_pairing *pairing;
} wire;

static int add(journey packet)
{
    ck_assert_int_lt(wire.count, MOST_PACKETS);
    wire.packets[wire.count] = packet;
    return wire.count++;
}

static int transmit(et_side from, uint16_t flags, et_range range, uint32_t acked, double time,
                    double arrival)
{
    journey packet = {.segment = {.source = ends[from],
                                  .destination = ends[et_side_other(from)],
                                  .seq = initial_seqs[from] + (uint32_t)range.start,
                                  .ack = initial_seqs[et_side_other(from)] + acked,
                                  .length = (uint32_t)et_range_length(range),
                                  .flags = flags,
                                  .window = 60000}};
    if (wire.marks & WIRE_TIMESTAMPS) {
        packet.segment.options = ET_OPTION_TIMESTAMPS;
        packet.segment.tsval = 5000 + (uint32_t)time;
    }
    if (wire.marks & WIRE_IP_IDS) {
        packet.segment.ip_id = wire.next_ids[from];
        wire.next_ids[from] +=
            (uint16_t)et_max(1, (packet.segment.length + WIRE_MSS - 1) / WIRE_MSS);
    }
    packet.times[from == ET_CLIENT ? ET_PAIR_FIRST : ET_PAIR_OTHER] = time;
    packet.times[from == ET_CLIENT ? ET_PAIR_OTHER : ET_PAIR_FIRST] = arrival;
    return add(packet);
}

int data(double time, uint32_t seq, uint32_t length, double arrival)
{
    return transmit(ET_CLIENT, ET_TCP_ACK, (et_range){seq, seq + length}, 1, time, arrival);
}

int ack(double time, uint32_t number, double arrival)
{
    return transmit(ET_SERVER, ET_TCP_ACK, (et_range){1, 1}, number, time, arrival);
}

int reply(double time, uint32_t seq, uint32_t length, double arrival)
{
    return transmit(ET_SERVER, ET_TCP_ACK, (et_range){seq, seq + length}, 1, time, arrival);
}

int sack(int packet, uint32_t start, uint32_t end)
{
    et_segment *segment = &wire.packets[packet].segment;
    segment->sack[segment->sack_count].start = initial_seqs[ET_CLIENT] + start;
    segment->sack[segment->sack_count++].end = initial_seqs[ET_CLIENT] + end;
    return packet;
}

static void free_pairing(void)
{
    et_pairing_free(wire.pairing);
    wire.pairing = NULL;
}

void wire_connect(unsigned marks)
{
    wire.count = 0;
    wire.marks = marks;
    wire.next_ids[ET_CLIENT] = 65530;
    wire.next_ids[ET_SERVER] = 300;
    wire.rewrite = NULL;
    transmit(ET_CLIENT, ET_TCP_SYN, (et_range){0, 0}, 0, 0, 10);
    transmit(ET_SERVER, ET_TCP_SYN | ET_TCP_ACK, (et_range){0, 0}, 1, 10, 20);
    data(20, 1, 0, 30);
    ack(30, 1, 40);
}

int arrive(int packet, double time)
{
    journey copy = wire.packets[packet];
    bool is_from_client = copy.segment.source.port == ends[ET_CLIENT].port;
    copy.times[ET_PAIR_FIRST] = is_from_client ? LOST : time;
    copy.times[ET_PAIR_OTHER] = is_from_client ? time : LOST;
    return add(copy);
}

int arrive_cut(int packet, double time, uint32_t seq, uint32_t length)
{
    int number = arrive(packet, time);
    et_segment *piece = &wire.packets[number].segment;
    uint32_t skipped = initial_seqs[ET_CLIENT] + seq - piece->seq;
    if (wire.marks & WIRE_IP_IDS)
        piece->ip_id += (uint16_t)(skipped / WIRE_MSS);
    piece->seq += skipped;
    piece->length = length;
    return number;
}

void wire_miss(et_pair_capture capture, int packet)
{
    wire.packets[packet].times[capture] = LOST;
}

void wire_chat(double time, uint32_t seq, int rounds, double step)
{
    for (int i = 0; i < rounds; i++) {
        double now = time + i * step;
        data(now, seq, WIRE_MSS, now + 10);
        seq += WIRE_MSS;
        ack(now + 10, seq, now + 20);
    }
}

void wire_rewrite(void (*rewrite)(et_segment *segment))
{
    wire.rewrite = rewrite;
}

static int compare_times(const void *left, const void *right)
{
    const et_segment *a = left, *b = right;
    return a->time != b->time ? ET_COMPARE(a->time, b->time) : ET_COMPARE(a->frame, b->frame);
}

static bool read_all(void *context, et_pair_capture capture, et_pair_batch *batch, et_error *error)
{
    static et_segment captures[2][MOST_PACKETS];
    et_segment *segments = captures[capture];
    (void)context;
    (void)error;
    size_t count = 0;
    for (int i = 0; i < wire.count; i++) {
        if (wire.packets[i].times[capture] < 0)
            continue;
        segments[count] = wire.packets[i].segment;
        segments[count].frame = (uint64_t)i;
        segments[count++].time = (et_time)(wire.packets[i].times[capture] * ET_MILLISECOND);
    }
    qsort(segments, count, sizeof *segments, compare_times);
    et_time start = segments[0].time;
    for (size_t i = 0; i < count; i++) {
        wire.packets[segments[i].frame].frames[capture] = i + 1;
        segments[i].frame = i + 1;
        segments[i].time -= start;
        if (capture == ET_PAIR_OTHER && wire.rewrite)
            wire.rewrite(&segments[i]);
    }
    *batch = (et_pair_batch){.segments = segments, .count = count, .is_last = true};
    return true;
}

const et_pairing *wire_pair(void)
{
    free_pairing();
    et_error error;
    wire.pairing =
        et_pair_captures(&(et_pair_config){.read = read_all, .keeps_traces = true}, &error);
    ck_assert_msg(wire.pairing, "%s", error.message);
    return wire.pairing;
}

const et_paired_flow *wire_pair_flow(void)
{
    static et_paired_flow flow;
    return et_pairing_flow(wire_pair(), 0, &flow) ? &flow : NULL;
}

et_fate fate(int packet)
{
    ck_assert_uint_ne(wire.packets[packet].frames[ET_PAIR_FIRST], 0);
    return et_pairing_fate(wire.pairing, wire.packets[packet].frames[ET_PAIR_FIRST]);
}
