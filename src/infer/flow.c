#include "eifeltrace/infer/flow.h"

#include <stdlib.h>

void et_flow_describe(et_flow *flow, const et_connection *connection)
{
    flow->id = connection->id;
    flow->first_frame = connection->first_frame;
    flow->last_frame = connection->last_frame;
    flow->start_time = connection->start_time;
    flow->end_time = connection->end_time;
    flow->network = connection->network;
    flow->ending = connection->ending;
    for (size_t side = 0; side < 2; side++)
        flow->directions[side].endpoint = connection->endpoints[side];
}

bool et_flow_append_records(et_flow *flow, const et_flow *stretch)
{
    const size_t resends = flow->retransmissions.count;
    const size_t episodes = flow->episodes.count;
    if (resends + stretch->retransmissions.count >= UINT32_MAX ||
        !ET_ARRAY_APPEND(&flow->retransmissions, stretch->retransmissions.items,
                         stretch->retransmissions.count) ||
        !ET_ARRAY_APPEND(&flow->episodes, stretch->episodes.items, stretch->episodes.count))
        return false;
    for (size_t i = resends; i < flow->retransmissions.count; i++)
        flow->retransmissions.items[i].episode += (uint32_t)episodes;
    for (size_t i = episodes; i < flow->episodes.count; i++) {
        flow->episodes.items[i].opener += (uint32_t)resends;
        flow->episodes.items[i].last += (uint32_t)resends;
    }
    return true;
}

void et_flow_free(et_flow *flow)
{
    free(flow->retransmissions.items);
    free(flow->episodes.items);
    free(flow->trace.items);
    *flow = (et_flow){0};
}

const char *et_vantage_name(et_vantage vantage)
{
    static const char *const names[] = {
        [ET_VANTAGE_UNKNOWN] = "unknown",
        [ET_VANTAGE_SENDER] = "sender",
        [ET_VANTAGE_MIDDLE] = "middle",
        [ET_VANTAGE_RECEIVER] = "receiver",
    };
    return names[vantage];
}

const char *et_trigger_name(et_trigger trigger)
{
    static const char *const names[] = {
        [ET_TRIGGER_UNKNOWN] = "unknown",   [ET_TRIGGER_TIMEOUT] = "timeout",
        [ET_TRIGGER_FAST] = "fast",         [ET_TRIGGER_PROBE] = "probe",
        [ET_TRIGGER_RECOVERY] = "recovery",
    };
    return names[trigger];
}
