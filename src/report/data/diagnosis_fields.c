/* Keep report.schema.json and eifeltrace-report(5) in step. */
#include "diagnosis_fields.h"

#include "../record/group.h"
#include "field_table.h"

static const char *trouble_name(unsigned kind)
{
    return et_trouble_name(kind);
}

static const char *severity_name(bool is_major)
{
    return is_major ? "major" : "minor";
}

const et_words et_trouble_words = {trouble_name, 0, ET_TROUBLE_COUNT};
WORDS(severities, severity_name, 0, 2);
WORDS(tallies, et_tally_name, 0, ET_TALLY_COUNT);

static const et_field integer_item = {.kind = ET_FIELD_INTEGER, .size = sizeof(int64_t)};

#define RECORD et_time_budget
const et_field et_time_budget_fields[] = {
    {FIELD("stalled", SECONDS, stalled)},
    {FIELD("window_limited", SECONDS, window_limited)},
    {FIELD("sending", SECONDS, sending)},
    {FIELD("idle", SECONDS, idle)},
    {0},
};
#undef RECORD

#define RECORD et_stall
static const et_field stall_fields[] = {
    {FIELD("from", WORD, from), .words = &et_side_words},
    {FIELD("kind", WORD, kind), .words = &et_trouble_words},
    {FIELD("start_time", SECONDS, start_time)},
    {FIELD("seconds", SECONDS, duration)},
    {FIELD("first_frame", COUNT, first_frame)},
    {FIELD("last_frame", COUNT, last_frame)},
    {0},
};
static const et_field stall_item = {WHOLE("", OBJECT), .members = stall_fields};
#undef RECORD

#define RECORD et_instance
static const et_field instance_fields[] = {
    {FIELD("frame", COUNT, frame)},
    {FIELD("time", SECONDS, time)},
    {FIELD("first_frame", COUNT, first_frame)},
    {FIELD("last_frame", COUNT, last_frame)},
    {FIELD("longest_stall_seconds", SECONDS, duration)},
    {0},
};
#undef RECORD

#define RECORD et_trouble_share
static const et_field share_fields[] = {
    {FIELD("from", WORD, from), .words = &et_side_words},
    {FIELD("kind", WORD, kind), .words = &et_trouble_words},
    {FIELD("", GROUP, worst), .members = instance_fields},
    {FIELD("tallies", MAP, tallies), .words = &tallies, .members = &integer_item},
    {FIELD("series", LIST, series.items), LENGTH(series.count), .members = &integer_item},
    {0},
};
static const et_field share_item = {WHOLE("", OBJECT), .members = share_fields};
#undef RECORD

#define RECORD et_diagnosis
const et_field et_diagnosis_fields[] = {
    {FIELD("stalls", LIST, stalls.items), LENGTH(stalls.count), ADDED, .members = &stall_item},
    {FIELD("stalls_omitted", COUNT, stalls_omitted), ADDED},
    {FIELD("troubles", LIST, shares.items), LENGTH(shares.count), ADDED, .members = &share_item},
    {0},
};
#undef RECORD

#define RECORD et_finding_record
const et_field et_finding_fields[] = {
    {FIELD("kind", WORD, facts.kind), .words = &et_trouble_words},
    {FIELD("severity", WORD, facts.is_major), .words = &severities},
    {FIELD("seconds", SECONDS, facts.stalled)},
    {FIELD("elapsed_seconds", SECONDS, facts.elapsed)},
    {FIELD("flows", COUNT, facts.flows)},
    {FIELD("retransmissions", COUNT, facts.retransmissions)},
    {FIELD("rate_bps", COUNT, facts.rate_bps), IF_ANY},
    {FIELD("mtu", COUNT, facts.mtu), IF_ANY},
    {FIELD("flow", COUNT, facts.flow.id)},
    {FIELD("from", WORD, facts.from), .words = &et_side_words},
    {FIELD("", GROUP, facts.worst), .members = instance_fields},
    {FIELD("text", CHARS, facts.text)},
    {FIELD("next", CHARS, facts.next)},
    {FIELD("wireshark_filter", CHARS, wireshark_filter)},
    {FIELD("file", TEXT, file), IF_ANY},
    {0},
};
#undef RECORD

#define RECORD et_group_record
const et_field et_group_fields[] = {
    {FIELD("key", CHARS, key)},
    {FIELD("flows", COUNT, sums.flows)},
    {FIELD("stalled_seconds", SECONDS, sums.stalled)},
    {FIELD("", GROUP, sums.tally), .members = et_tally_fields},
    {FIELD("segments", COUNT, sums.segments), IF(has_traffic)},
    {FIELD("bytes", COUNT, sums.bytes), IF(has_traffic)},
    {FIELD("duration", SECONDS, duration), IF(has_duration)},
    {0},
};
#undef RECORD
