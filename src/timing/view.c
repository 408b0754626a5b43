#include "eifeltrace/timing/replay.h"

static const struct {
    const char *name;
    const char *caveat;
} views[] = {
    [ET_VIEW_FULL] = {"full", NULL},
    [ET_VIEW_PARTIAL] = {"partial", "the capture may not be from the sender, whose round trips "
                                    "and delays can be longer"},
    [ET_VIEW_RECEIVER] = {"receiver", "the capture was taken at the receiver, which does not see "
                                      "the sender's round trips"},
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
