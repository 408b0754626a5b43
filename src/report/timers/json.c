/* The timers report as JSON. Keep timers.schema.json and eifeltrace-report.5 in step. */
#include "format.h"

#include "../data/field_table.h"
#include "../data/json_write.h"

WORDS(sides, et_side_name, 0, ET_SERVER + 1);
WORDS(timers, et_timer_name, 0, ET_TIMER_COUNT);
WORDS(vantages, et_vantage_name, 0, ET_VANTAGE_RECEIVER + 1);
WORDS(views, et_timer_view_name, 0, ET_VIEW_COUNT);

#define RECORD et_spread
static const et_field spread_fields[] = {
    {FIELD("count", COUNT, count)},
    {FIELD("min", SECONDS, min)},
    {FIELD("median", SECONDS, median)},
    {FIELD("max", SECONDS, max)},
    {0},
};
#undef RECORD

#define RECORD et_flow_timeout
static const et_field expiry_fields[] = {
    {FIELD("time", SECONDS, time)},
    {FIELD("needless", BOOL, is_needless)},
    {0},
};
static const et_field expiry_item = {WHOLE("", OBJECT), .members = expiry_fields};
#undef RECORD

#define RECORD et_timer_result
static const et_field result_fields[] = {
    {FIELD("timeouts", COUNT, timeouts)},
    {FIELD("needless_timeouts", COUNT, needless_timeouts)},
    {FIELD("unknown_timeouts", COUNT, unknown_timeouts)},
    {FIELD("loss_wait", OBJECT, loss_wait), IF_COUNT(loss_wait.count), .members = spread_fields},
    {FIELD("slack", OBJECT, slack), IF_COUNT(slack.count), .members = spread_fields},
    {FIELD("expiries", LIST, expiries), LENGTH(timeouts), .members = &expiry_item},
    {0},
};
static const et_field result_item = {WHOLE("", OBJECT), .members = result_fields};
#undef RECORD

#define RECORD et_sender_timing
static const et_field sender_fields[] = {
    {FIELD("flow", COUNT, flow_id)},
    {FIELD("from", WORD, side), .words = &sides},
    {FIELD("sender", OBJECT, direction.endpoint), .members = et_endpoint_fields},
    {FIELD("receiver", OBJECT, receiver), .members = et_endpoint_fields},
    {FIELD("vantage", WORD, direction.vantage), .words = &vantages},
    {FIELD("view", WORD, view), .words = &views},
    {FIELD("goodput_bytes", COUNT, direction.goodput_bytes)},
    {FIELD("goodput_bps", COUNT, goodput), IF(has_goodput)},
    {FIELD("captured", OBJECT, timers[ET_TIMER_CAPTURED]), .members = result_fields},
    {FIELD("estimates", MAP, timers), IF(is_replayed), .words = &timers, .members = &result_item},
    {0},
};
#undef RECORD

#define RECORD et_timer_totals
static const et_field wait_fields[] = {
    {FIELD("count", COUNT, losses)},
    {FIELD("mean", SECONDS, mean_loss_wait)},
    {FIELD("max", SECONDS, max_loss_wait)},
    {0},
};
static const et_field totals_fields[] = {
    {FIELD("timeouts", COUNT, timeouts)},
    {FIELD("needless_timeouts", COUNT, needless_timeouts)},
    {FIELD("unknown_timeouts", COUNT, unknown_timeouts)},
    {FIELD("synchronized_timeouts", COUNT, synchronized_timeouts)},
    {WHOLE("loss_wait", OBJECT), IF_COUNT(losses), .members = wait_fields},
    {FIELD("min_slack", SECONDS, min_slack), IF(has_slack)},
    {0},
};
static const et_field totals_item = {WHOLE("", OBJECT), .members = totals_fields};
#undef RECORD

#define RECORD et_survey
static const et_field settings_fields[] = {
    {FIELD("min_rto", SECONDS, options.min_rto)},
    {FIELD("granularity", SECONDS, options.granularity)},
    {FIELD("seed", COUNT, options.seed)},
    {FIELD("sync_window", SECONDS, sync_window)},
    {0},
};
static const et_field goodput_fields[] = {
    {FIELD("flows", COUNT, goodput.flows)},
    {FIELD("bytes", COUNT, goodput.bytes)},
    {FIELD("bps", COUNT, goodput.rate)},
    {FIELD("fairness", REAL, goodput.fairness)},
    {0},
};

static const et_field summary_fields[] = {
    {WHOLE("settings", OBJECT), .members = settings_fields},
    {FIELD("flows", COUNT, flows)},
    {FIELD("senders", MAP, senders), .words = &views, .members = &et_count_item},
    {WHOLE("goodput", OBJECT), IF_COUNT(goodput.flows), .members = goodput_fields},
    {FIELD("captured", OBJECT, timers[ET_TIMER_CAPTURED]), .members = totals_fields},
    {FIELD("estimates", MAP, timers), .words = &timers, .members = &totals_item},
    {0},
};
#undef RECORD

void et_timers_json_add(et_sink *sink, const et_sender_timing *sender, bool is_first)
{
    if (is_first)
        et_json_begin_document(sink, "senders");
    et_sink_text(sink, is_first ? "\n" : ",\n");
    et_json_put_object(sink, sender_fields, sender);
}

void et_timers_json_finish(et_sink *sink, const et_survey *survey, const et_warnings *warnings,
                           bool is_empty)
{
    if (is_empty)
        et_json_begin_document(sink, "senders");
    et_sink_text(sink, "],\n\"summary\":");
    et_json_put_object(sink, summary_fields, survey);
    et_json_end_with_warnings(sink, warnings);
}
