/* A report as JSON, or as JSON Lines. */
#include "../format.h"

#include "diagnosis_fields.h"
#include "json_write.h"

static void put_flow_members(et_sink *sink, char first, const et_flow_record *flow)
{
    et_json_put_members(sink, first, et_flow_fields, flow);
    et_sink_text(sink, ",\"retransmissions\":[");
    for (size_t i = 0; i < flow->retransmission_count; i++) {
        et_retransmission_record record;
        flow->get_retransmission(flow->source, i, &record);
        et_json_put_comma(sink, i == 0);
        et_json_put_object(sink, et_retransmission_fields, &record);
    }
    et_sink_text(sink, "],\"episodes\":[");
    for (size_t i = 0; i < flow->episode_count; i++) {
        et_episode_record record;
        flow->get_episode(flow->source, i, &record);
        et_json_put_comma(sink, i == 0);
        et_json_put_object(sink, et_episode_fields, &record);
    }
    et_sink_char(sink, ']');
}

static void begin_document(et_report *report)
{
    et_json_begin_document(&report->sink, "flows");
}

static void add_element(et_report *report, const et_flow_record *flow)
{
    et_json_put_comma(&report->sink, report->summary.flows == 0);
    et_sink_text(&report->sink, "\n");
    put_flow_members(&report->sink, '{', flow);
    et_sink_char(&report->sink, '}');
}

static void put_conclusions(et_report *report, const char *separator)
{
    et_sink *sink = &report->sink;
    et_sink_text(sink, separator);
    et_sink_text(sink, "\"findings\":[");
    for (size_t i = 0; i < report->finding_count; i++) {
        et_json_put_comma(sink, i == 0);
        et_json_put_object(sink, et_finding_fields, &report->findings[i]);
    }
    et_sink_char(sink, ']');
    if (!report->groups)
        return;
    et_sink_text(sink, separator);
    et_sink_text(sink, "\"groups\":[");
    for (size_t i = 0; i < et_groups_count(report->groups); i++) {
        et_group_record group = et_groups_get(report->groups, i);
        et_json_put_comma(sink, i == 0);
        et_json_put_object(sink, et_group_fields, &group);
    }
    et_sink_char(sink, ']');
}

static void finish_document(et_report *report, const et_warnings *warnings)
{
    et_sink_char(&report->sink, ']');
    put_conclusions(report, ",\n");
    et_sink_text(&report->sink, ",\n\"summary\":");
    et_json_put_object(&report->sink, et_summary_fields, &report->summary);
    et_json_end_with_warnings(&report->sink, warnings);
}

const et_format_writer et_json_writer = {
    .begin = begin_document, .add = add_element, .finish = finish_document};

static void add_line(et_report *report, const et_flow_record *flow)
{
    et_sink_text(&report->sink, "{\"type\":\"flow\"");
    put_flow_members(&report->sink, ',', flow);
    et_sink_text(&report->sink, "}\n");
}

static void finish_lines(et_report *report, const et_warnings *warnings)
{
    et_sink_text(&report->sink, "{\"type\":\"summary\",");
    et_json_put_schema(&report->sink);
    et_json_put_members(&report->sink, ',', et_summary_fields, &report->summary);
    put_conclusions(report, ",");
    et_json_end_with_warnings(&report->sink, warnings);
}

const et_format_writer et_jsonl_writer = {.add = add_line, .finish = finish_lines};
