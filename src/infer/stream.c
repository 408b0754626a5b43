#include "eifeltrace/infer/stream.h"

et_index et_ack_after(const et_stream *stream, et_index packet)
{
    size_t low = 0;
    for (size_t high = stream->acks.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (stream->acks.items[middle].passed > packet)
            high = middle;
        else
            low = middle + 1;
    }
    return (et_index)low;
}

et_index et_send_after(const et_stream *stream, et_index packet)
{
    size_t low = 0;
    for (size_t high = stream->sends.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (stream->sends.items[middle].packet > packet)
            high = middle;
        else
            low = middle + 1;
    }
    return (et_index)low;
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
