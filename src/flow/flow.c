#include "eifeltrace/flow/flow.h"

#include <stdlib.h>

void et_flow_free(et_flow *flow)
{
    free(flow->retransmissions.items);
    free(flow->episodes.items);
    free(flow->trace.items);
    *flow = (et_flow){0};
}

const char *et_side_name(et_side side)
{
    return side == ET_CLIENT ? "client" : "server";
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

const char *et_ending_name(et_ending ending)
{
    static const char *const names[] = {
        [ET_ENDING_CAPTURE_END] = "open", [ET_ENDING_CLOSED] = "closed",
        [ET_ENDING_RESET] = "reset",      [ET_ENDING_REUSED] = "reused",
        [ET_ENDING_RETIRED] = "retired",
    };
    return names[ending];
}
