#include "eifeltrace/flow/connection.h"

const char *et_side_name(et_side side)
{
    return side == ET_CLIENT ? "client" : "server";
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
