#include "eifeltrace/infer/stream.h"

#include "eifeltrace/base/sort.h"

static int passed_after(const void *ack, const void *packet)
{
    return ((const et_ack *)ack)->passed > *(const et_index *)packet ? 1 : -1;
}

et_index et_ack_after(const et_stream *stream, et_index packet)
{
    return (et_index)ET_RANK(&stream->acks, &packet, passed_after);
}

static int follows(const void *send, const void *packet)
{
    return ((const et_send *)send)->packet > *(const et_index *)packet ? 1 : -1;
}

et_index et_send_after(const et_stream *stream, et_index packet)
{
    return (et_index)ET_RANK(&stream->sends, &packet, follows);
}

static int tops(const void *send, const void *seq)
{
    return ((const et_send *)send)->top > *(const et_seq *)seq ? 1 : -1;
}

et_index et_send_above(const et_stream *stream, et_seq seq)
{
    return (et_index)ET_RANK(&stream->sends, &seq, tops);
}

et_seq et_top_at(const et_stream *stream, const et_ack *ack)
{
    const et_index after = et_send_after(stream, ack->packet);
    return et_max(ack->ack, after ? stream->sends.items[after - 1].top : stream->origin);
}

et_index et_seek_cell(const et_stream *stream, et_seq seq, et_index near)
{
    const et_seq_cell *cells = stream->cells.items;
    const size_t last = stream->cells.count;
    size_t low = near;
    size_t high = near;
    for (size_t stride = 1; low > 0 && cells[low].start > seq; stride *= 2)
        low -= stride < low ? stride : low;
    for (size_t stride = 1; high < last && cells[high].start < seq; stride *= 2)
        high += stride < last - high ? stride : last - high;
    if (cells[high].start == seq)
        return (et_index)high;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        *(cells[middle].start > seq ? &high : &low) = middle;
    }
    return (et_index)low;
}

void et_stream_flag(et_stream *stream, et_anomaly anomaly, et_index packet)
{
    static const uint8_t doubts[ET_ANOMALY_COUNT] = {
        [ET_ANOMALY_FORGED_ECHO] = ET_DOUBT_RECEIVER,
        [ET_ANOMALY_STRAY_SACK] = ET_DOUBT_RECEIVER,
        [ET_ANOMALY_DUPLICATION] = ET_DOUBT_DUPLICATION,
        [ET_ANOMALY_CAPTURE_GAP] = ET_DOUBT_GAPS,
        [ET_ANOMALY_RANGE_LIMIT] = ET_DOUBT_GAPS,
    };
    if (packet < stream->first_new)
        return;
    stream->direction->anomalies |= (uint8_t)(1U << anomaly);
    stream->flow->doubts |= doubts[anomaly];
    if (packet < stream->anomaly_at[anomaly])
        stream->anomaly_at[anomaly] = packet;
}
