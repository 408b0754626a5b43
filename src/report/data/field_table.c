#include "field_table.h"

#include "eifeltrace/report/record.h"

static const char *side_name(unsigned side)
{
    return et_side_name(side);
}

const et_words et_side_words = {side_name, 0, ET_SERVER + 1};

const et_field et_count_item = {.kind = ET_FIELD_COUNT, .size = sizeof(uint64_t)};

#define RECORD et_verdict_tally
const et_field et_tally_fields[] = {
    {FIELD("retransmissions", COUNT, total)},
    {FIELD("spurious", COUNT, counts[ET_VERDICT_SPURIOUS])},
    {FIELD("genuine", COUNT, counts[ET_VERDICT_GENUINE])},
    {FIELD("unknown", COUNT, counts[ET_VERDICT_UNKNOWN])},
    {FIELD("spurious_bytes", COUNT, bytes[ET_VERDICT_SPURIOUS])},
    {FIELD("genuine_bytes", COUNT, bytes[ET_VERDICT_GENUINE])},
    {FIELD("unknown_bytes", COUNT, bytes[ET_VERDICT_UNKNOWN])},
    {0},
};
#undef RECORD

#define RECORD et_endpoint
const et_field et_endpoint_fields[] = {
    {WHOLE("address", ADDRESS)},
    {FIELD("port", COUNT, port)},
    {0},
};
#undef RECORD
