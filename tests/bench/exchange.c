#include "traffic.h"

#include "eifeltrace/base/range.h"
#include "eifeltrace/capture/reader.h"
#include "eifeltrace/packet/decode.h"
#include <stdlib.h>
#include <string.h>

typedef struct {
    et_time due; /* when its next packet is sent */
    et_time start;
    const exchange *playing;
    size_t next;
    uint32_t client;
} lane;

void exchange_add(exchange *to, packet added)
{
    packet *slot = ET_ARRAY_PUSH(to);
    if (!slot)
        die("out of memory");
    *slot = added;
}

static packet packet_from(const et_frame *frame, et_time start, uint32_t client_offset)
{
    packet taken = {.time = frame->time - start,
                    .length = frame->length,
                    .captured = (uint8_t)et_min(frame->captured, SNAP_LENGTH),
                    .client_offset = (uint8_t)client_offset};
    memcpy(taken.bytes, frame->bytes, taken.captured);
    return taken;
}

exchange exchange_load(const char *path)
{
    et_error error;
    et_reader *reader = et_reader_open(
        &(et_reader_config){.inputs = &(et_input){.path = path}, .input_count = 1}, &error);
    if (!reader)
        die(error.message);
    exchange loaded = {0};
    et_segment first = {0};
    et_frame frame;
    while (et_reader_next(reader, &frame, &error) == ET_READ_OK) {
        et_segment segment;
        et_decoding decoding = et_decode(&frame, NULL, &segment);
        if (decoding.skip != ET_SKIP_NONE || decoding.ip_offset != 14)
            continue;
        if (!loaded.count)
            first = segment;
        bool is_reply = memcmp(segment.source.address, first.source.address, 16) != 0;
        static const uint32_t address_ends[2][2] = {{16, 20}, {24, 40}};
        uint32_t end = decoding.ip_offset + address_ends[segment.source.ip_version == 6][is_reply];
        exchange_add(&loaded, packet_from(&frame, first.time, end - 4));
    }
    et_reader_close(reader);
    if (!loaded.count)
        die("each capture to replay must hold TCP over Ethernet");
    return loaded;
}

static lane lane_begin(const exchange *exchanges, size_t count, uint32_t client, et_time start)
{
    return (lane){
        .due = start, .start = start, .playing = &exchanges[client % count], .client = client};
}

/* Restores a heap, earliest first, whose top has become later. */
static void sift_down(lane *heap, size_t count)
{
    lane moved = heap[0];
    size_t at = 0;
    for (size_t child = 1; child < count; child = 2 * at + 1) {
        child += child + 1 < count && heap[child + 1].due < heap[child].due;
        if (moved.due <= heap[child].due)
            break;
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = moved;
}

void exchanges_replay(const exchange *exchanges, size_t count, schedule plan, uint64_t total)
{
    lane *heap = calloc(plan.lanes, sizeof *heap);
    if (!heap)
        die("out of memory");
    uint32_t clients = 0;
    for (; clients < plan.lanes; clients++)
        heap[clients] = lane_begin(exchanges, count, clients, plan.stagger * clients);
    for (lane *top = heap; total > 0; total--) {
        packet_write(&top->playing->items[top->next++], top->client, top->start);
        if (top->next < top->playing->count)
            top->due = top->start + top->playing->items[top->next].time;
        else
            *top = lane_begin(exchanges, count, clients++, top->due + plan.pause);
        sift_down(heap, plan.lanes);
    }
    free(heap);
}
