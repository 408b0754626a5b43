/* Narrows the view's flow to the stretch that is settled, and adds that to the flow's totals. */
#include "steps.h"

static void count_data(et_direction *direction, const et_packet *packet, et_range *payload)
{
    if (direction->bytes == 0 && packet->length)
        direction->first_data_time = packet->time;
    direction->segments++;
    direction->bytes += packet->length;
    const et_range range = et_packet_range(packet);
    if (direction->segments == 1)
        payload->start = range.start + ((packet->flags & ET_TCP_SYN) != 0);
    payload->end = et_max(direction->segments == 1 ? payload->start : payload->end,
                          range.end - ((packet->flags & ET_TCP_FIN) != 0));
}

static void count_packet(et_direction *direction, const et_packet *packet, et_range *payload)
{
    direction->packets += packet->role != ET_ROLE_CAPTURE_COPY && packet->role != ET_ROLE_ICMP;
    switch ((et_role)packet->role) {
    case ET_ROLE_LATE_ORIGINAL:
    case ET_ROLE_ORIGINAL:
    case ET_ROLE_RETRANSMISSION:
        direction->late_originals += packet->role == ET_ROLE_LATE_ORIGINAL;
        count_data(direction, packet, payload);
        break;
    case ET_ROLE_NETWORK_COPY:
        direction->network_copies++;
        break;
    case ET_ROLE_CAPTURE_COPY:
        direction->capture_copies++;
        break;
    case ET_ROLE_KEEP_ALIVE:
        direction->keep_alives++;
        break;
    case ET_ROLE_WINDOW_PROBE:
        direction->window_probes++;
        break;
    case ET_ROLE_CONTROL:
    case ET_ROLE_STRAY:
    case ET_ROLE_ICMP:
        break;
    }
}

/* A short cut for a bare ACK, and for data after the first. */
static inline bool count_usual_packet(et_direction *direction, const et_packet *packet,
                                      et_range *payload)
{
    if (packet->role != ET_ROLE_CONTROL) {
        if (packet->role != ET_ROLE_ORIGINAL || packet->flags & ET_TCP_SYN || !direction->bytes)
            return false;
        direction->segments++;
        direction->bytes += packet->length;
        payload->end = et_max(payload->end, packet->seq + packet->length);
    }
    direction->packets++;
    return true;
}

/* Distinct payload that was acknowledged, whether or not the capture holds it. */
static void count_acks(const et_stream *stream, const et_range *payload, et_index cut)
{
    et_direction *direction = stream->direction;
    const et_send *last = stream->sends.items + stream->sends.count;
    while (last > stream->sends.items && last[-1].range.end < last[-1].top)
        last--;
    const bool has_fin =
        last > stream->sends.items && stream->packets[last[-1].packet].flags & ET_TCP_FIN;
    const et_range range = {payload->start, has_fin ? last[-1].top - 1 : INT64_MAX};
    for (const et_ack *ack = stream->acks.items;
         ack < stream->acks.items + stream->acks.count && ack->passed < cut; ack++) {
        if (ack->passed < stream->first_new)
            continue;
        const et_packet *packet = et_ack_packet(stream, ack);
        if (packet->rtt)
            et_rtt_add(&direction->rtt, packet->rtt, ack->una == 0 && direction->has_syn);
        const int64_t bytes =
            et_range_length(et_range_intersect(range, (et_range){ack->una, ack->ack}));
        if (bytes && direction->bytes) {
            direction->goodput_bytes += (uint64_t)bytes;
            direction->last_data_time = ack->time;
        }
    }
}

/* Without ACKs, what was sent stands for what arrived. That is not carried to the next stretch. */
static void count_one_way(et_stream *stream, const et_range *payload, et_index cut)
{
    et_direction *direction = stream->direction;
    if (stream->reverse->direction->packets || !direction->bytes)
        return;
    direction->anomalies |= 1U << ET_ANOMALY_ONE_WAY;
    direction->goodput_bytes = (uint64_t)(payload->end - payload->start);
    const et_index sends = cut ? et_send_after(stream, cut - 1) : 0;
    if (sends)
        direction->last_data_time = stream->sends.items[sends - 1].time;
}

void et_add_totals(et_view *view, et_ledger *ledger, et_index cut)
{
    et_flow *flow = &view->stretch;
    et_packet *first = view->packets.items + ledger->settled;
    flow->trace = (et_trace){first, cut - ledger->settled, 0};
    for (const et_packet *packet = first, *end = view->packets.items + cut; packet < end;
         packet++) {
        et_direction *direction = &flow->directions[packet->from];
        et_range *payload = &ledger->payloads[packet->from];
        if (!count_usual_packet(direction, packet, payload))
            count_packet(direction, packet, payload);
    }
    for (; flow->retransmissions.count; flow->retransmissions.count--) {
        const et_retransmission *last =
            &flow->retransmissions.items[flow->retransmissions.count - 1];
        if (view->streams[last->from].sends.items[last->send].packet < cut)
            break;
    }
    while (flow->episodes.count &&
           flow->episodes.items[flow->episodes.count - 1].opener >= flow->retransmissions.count)
        flow->episodes.count--;
    ledger->doubts = flow->doubts;
    ledger->episodes += flow->episodes.count;
    for (et_stream *stream = view->streams; stream < view->streams + 2; stream++) {
        count_acks(stream, &ledger->payloads[stream->side], cut);
        et_direction *kept = &ledger->directions[stream->side];
        const unsigned fresh = stream->direction->anomalies & ~(unsigned)kept->anomalies;
        *kept = *stream->direction;
        /* What only the unsettled packets show may yet be explained. */
        for (size_t anomaly = 0; fresh >> anomaly; anomaly++)
            if (fresh >> anomaly & 1 && stream->anomaly_at[anomaly] >= cut)
                kept->anomalies &= (uint8_t) ~(1U << anomaly);
    }
    for (et_stream *stream = view->streams; stream < view->streams + 2; stream++)
        count_one_way(stream, &ledger->payloads[stream->side], cut);
}
