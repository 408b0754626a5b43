#include "eifeltrace/timing/replay.h"

static const struct {
    const char *name;
    const char *caveat;
} views[] = {
    [ET_VIEW_FULL] = {"full", NULL},
    [ET_VIEW_PARTIAL] = {"partial", "the capture may not be from the sender, whose RTTs "
                                    "and delays can be longer"},
    [ET_VIEW_RECEIVER] = {"receiver", "the capture was taken at the receiver, which does not see "
                                      "the sender's RTT"},
    [ET_VIEW_NO_ROUND_TRIPS] = {"no-round-trips", "the capture holds no ACK that times a segment"},
};

et_timer_view et_timer_view_of(const et_direction *direction)
{
    if (direction->vantage == ET_VANTAGE_RECEIVER)
        return ET_VIEW_RECEIVER;
    if (direction->rtt.samples == 0)
        return ET_VIEW_NO_ROUND_TRIPS;
    return direction->vantage == ET_VANTAGE_SENDER ? ET_VIEW_FULL : ET_VIEW_PARTIAL;
}

const char *et_timer_view_name(et_timer_view view)
{
    return views[view].name;
}

const char *et_timer_view_caveat(et_timer_view view)
{
    return views[view].caveat;
}

et_time et_fit_min_rto(et_histogram *rtos, et_time otherwise)
{
    uint64_t count = rtos->spread.count;
    return count > 0 ? et_min(et_histogram_value(rtos, count / 4), ET_MAX_RTO) : otherwise;
}

const char *et_timer_name(et_timer_kind kind)
{
    return kind == ET_TIMER_RFC6298 ? "rfc6298" : "wb_rto";
}

const char *et_timer_title(et_timer_kind kind)
{
    return kind == ET_TIMER_RFC6298 ? "RFC 6298" : "WB-RTO";
}
