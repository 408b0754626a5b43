#include "ledger.h"
#include "eifeltrace/base/sort.h"
#include <stdlib.h>

#define NONE_ARRIVED UINT32_MAX

bool et_sim_ledger_init(et_sim_ledger *ledger, const et_sim_settings *settings)
{
    const size_t count = (size_t)settings->flows * ET_SIM_END_COUNT;
    et_sim_stream *streams = calloc(count, sizeof *streams);
    *ledger = (et_sim_ledger){.segment_size = settings->ends.segment_size,
                              .stream_count = streams ? count : 0,
                              .streams = streams};
    return streams != NULL;
}

static uint32_t stream_of(const et_sim_packet *packet)
{
    return packet->flow * ET_SIM_END_COUNT + packet->from;
}

/* The SYN is 0. Only the last data segment can be short, so rounding up numbers the FIN too. */
static uint32_t segment_of(const et_sim_ledger *ledger, const et_sim_packet *packet)
{
    if (packet->range.start == 0)
        return 0;
    const int64_t bytes_before = packet->range.start - 1;
    return (uint32_t)(1 + (bytes_before + ledger->segment_size - 1) / ledger->segment_size);
}

bool et_sim_ledger_note_sent(et_sim_ledger *ledger, et_sim_packet *packet, uint64_t frame)
{
    if (et_range_is_empty(packet->range))
        return true;
    et_sim_stream *stream = &ledger->streams[stream_of(packet)];
    const uint32_t segment = segment_of(ledger, packet);
    if (segment == stream->count) {
        uint32_t *arrived = ET_ARRAY_PUSH(stream);
        if (arrived)
            *arrived = NONE_ARRIVED;
        return arrived != NULL;
    }
    et_sim_resend *resend = ET_ARRAY_PUSH(&ledger->resends);
    if (!resend)
        return false;
    *resend =
        (et_sim_resend){.stream = stream_of(packet), .segment = segment, .serial = packet->serial};
    resend->frames[packet->from] = frame;
    packet->resend = (uint32_t)ledger->resends.count;
    return true;
}

void et_sim_ledger_note_kept(et_sim_ledger *ledger, const et_sim_packet *packet)
{
    if (et_range_is_empty(packet->range))
        return;
    uint32_t *arrived = &ledger->streams[stream_of(packet)].items[segment_of(ledger, packet)];
    if (packet->serial < *arrived)
        *arrived = packet->serial;
}

void et_sim_ledger_note_arrived(et_sim_ledger *ledger, const et_sim_packet *packet, uint64_t frame)
{
    if (packet->resend == 0)
        return;
    /* A second arrival is the network's copy, and no retransmission. */
    uint64_t *first = &ledger->resends.items[packet->resend - 1].frames[et_sim_packet_to(packet)];
    if (*first == 0)
        *first = frame;
}

static int by_frame(const void *left, const void *right)
{
    const et_sim_label *a = left;
    const et_sim_label *b = right;
    return ET_COMPARE(a->frame, b->frame);
}

bool et_sim_ledger_label(const et_sim_ledger *ledger, et_sim_end end, et_sim_truth *truth)
{
    for (size_t i = 0; i < ledger->resends.count; i++) {
        const et_sim_resend *resend = &ledger->resends.items[i];
        if (resend->frames[end] == 0)
            continue;
        et_sim_label *label = ET_ARRAY_PUSH(truth);
        if (!label)
            return false;
        const uint32_t arrived = ledger->streams[resend->stream].items[resend->segment];
        *label = (et_sim_label){resend->frames[end], arrived < resend->serial};
    }
    ET_SORT(truth, by_frame);
    return true;
}

void et_sim_ledger_free(et_sim_ledger *ledger)
{
    for (size_t i = 0; i < ledger->stream_count; i++)
        free(ledger->streams[i].items);
    free(ledger->streams);
    free(ledger->resends.items);
}
