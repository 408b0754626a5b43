/*
 * JSON and JSON Lines. jansson escapes the strings, but the records are written here. For a capture
 * with 472,000 retransmissions, json_dumpb() alone took 3.7 s, even from reused objects with an
 * arena allocator and no values to set. That is most of the time allowed for the whole run, and a
 * second thread cannot hide it for flows that end with the capture. This writer takes about 0.6 s.
 */
#include "json_write.h"

#include "../format.h"
#include "diagnosis_fields.h"

#include "eifeltrace/base/text.h"
#include <jansson.h>
#include <stdlib.h>

static int put_dumped(const char *bytes, size_t length, void *sink)
{
    et_sink_write(sink, bytes, length);
    return 0;
}

/* As ASCII, so that no character can upset a terminal. */
static void put_escaped(et_sink *sink, const char *text)
{
    char *valid = et_text_utf8(text);
    json_t *string = valid ? json_string(valid) : NULL;
    if (json_dump_callback(string, put_dumped, sink, JSON_ENCODE_ANY | JSON_ENSURE_ASCII) != 0)
        sink->is_out_of_memory = true;
    json_decref(string);
    free(valid);
}

static void put_string(et_sink *sink, const char *text)
{
    const char *end = text;
    while (*end >= ' ' && *end <= '~' && *end != '"' && *end != '\\')
        end++;
    if (*end) {
        put_escaped(sink, text);
        return;
    }
    et_sink_char(sink, '"');
    et_sink_write(sink, text, (size_t)(end - text));
    et_sink_char(sink, '"');
}

static void put_comma(et_sink *sink, bool is_first)
{
    if (!is_first)
        et_sink_char(sink, ',');
}

static void put_flags(et_sink *sink, const et_words *words, uint64_t flags)
{
    et_sink_char(sink, '[');
    for (unsigned bit = words->first; bit < words->end; bit++) {
        if (flags >> bit & 1) {
            put_comma(sink, flags % (UINT64_C(1) << bit) == 0);
            put_string(sink, words->name_of(bit));
        }
    }
    et_sink_char(sink, ']');
}

/* NOLINTBEGIN(misc-no-recursion): no deeper than the tables of fields */
static void put_value(et_sink *sink, const et_field *field, const void *record);

static void put_members(et_sink *sink, const et_field *fields, const void *record)
{
    for (const et_field *field = fields; field->kind != ET_FIELD_END; field++) {
        put_comma(sink, field == fields);
        if (field->kind == ET_FIELD_GROUP) {
            put_members(sink, field->members, et_field_value(field, record));
            continue;
        }
        et_sink_char(sink, '"');
        et_sink_write(sink, field->name, field->name_length);
        et_sink_text(sink, "\":");
        put_value(sink, field, record);
    }
}

void et_json_put_object(et_sink *sink, const et_field *fields, const void *record)
{
    et_sink_char(sink, '{');
    put_members(sink, fields, record);
    et_sink_char(sink, '}');
}

static void put_map(et_sink *sink, const et_field *field, const void *record)
{
    et_sink_char(sink, '{');
    for (unsigned i = field->words->first; i < field->words->end; i++) {
        put_comma(sink, i == field->words->first);
        put_string(sink, field->words->name_of(i));
        et_sink_char(sink, ':');
        put_value(sink, field->members, et_field_item(field, record, i));
    }
    et_sink_char(sink, '}');
}

static void put_array(et_sink *sink, const et_field *field, const void *record)
{
    et_sink_char(sink, '[');
    for (size_t i = 0; i < et_field_length(field, record); i++) {
        put_comma(sink, i == 0);
        put_value(sink, field->members, et_field_item(field, record, i));
    }
    et_sink_char(sink, ']');
}

static void put_value(et_sink *sink, const et_field *field, const void *record)
{
    if (et_field_is_null(field, record))
        et_sink_text(sink, "null");
    else if (field->kind == ET_FIELD_OBJECT)
        et_json_put_object(sink, field->members, et_field_value(field, record));
    else if (field->kind == ET_FIELD_MAP)
        put_map(sink, field, record);
    else if (field->kind == ET_FIELD_ARRAY || field->kind == ET_FIELD_LIST)
        put_array(sink, field, record);
    else if (field->kind == ET_FIELD_FLAGS)
        put_flags(sink, field->words, et_field_count(field, record));
    else
        et_sink_scalar(sink, field, record, put_string);
}
/* NOLINTEND(misc-no-recursion) */

static void put_flow_members(et_sink *sink, const et_flow_record *flow)
{
    put_members(sink, et_flow_fields, flow);
    et_sink_text(sink, ",\"retransmissions\":[");
    for (size_t i = 0; i < flow->retransmission_count; i++) {
        et_retransmission_record record;
        flow->get_retransmission(flow->source, i, &record);
        put_comma(sink, i == 0);
        et_json_put_object(sink, et_retransmission_fields, &record);
    }
    et_sink_text(sink, "],\"episodes\":[");
    for (size_t i = 0; i < flow->episode_count; i++) {
        et_episode_record record;
        flow->get_episode(flow->source, i, &record);
        put_comma(sink, i == 0);
        et_json_put_object(sink, et_episode_fields, &record);
    }
    et_sink_char(sink, ']');
}

static void put_schema(et_sink *sink)
{
    et_sink_text(sink, "\"schema\":");
    et_sink_count(sink, ET_SCHEMA);
    et_sink_char(sink, ',');
}

void et_json_begin_document(et_sink *sink, const char *array)
{
    et_sink_char(sink, '{');
    put_schema(sink);
    put_string(sink, array);
    et_sink_text(sink, ":[");
}

void et_json_end_with_warnings(et_sink *sink, const et_warnings *warnings)
{
    et_sink_char(sink, ',');
    put_members(sink, et_warnings_fields, warnings);
    et_sink_text(sink, "}\n");
}

static void begin_document(et_report *report)
{
    et_json_begin_document(&report->sink, "flows");
}

static void add_element(et_report *report, const et_flow_record *flow)
{
    put_comma(&report->sink, report->summary.flows == 0);
    et_sink_text(&report->sink, "\n{");
    put_flow_members(&report->sink, flow);
    et_sink_char(&report->sink, '}');
}

static void put_conclusions(et_report *report, const char *separator)
{
    et_sink *sink = &report->sink;
    et_sink_text(sink, separator);
    et_sink_text(sink, "\"findings\":[");
    for (size_t i = 0; i < report->finding_count; i++) {
        put_comma(sink, i == 0);
        et_json_put_object(sink, et_finding_fields, &report->findings[i]);
    }
    et_sink_char(sink, ']');
    if (!report->groups)
        return;
    et_sink_text(sink, separator);
    et_sink_text(sink, "\"groups\":[");
    for (size_t i = 0; i < et_groups_count(report->groups); i++) {
        et_group_record group = et_groups_get(report->groups, i);
        put_comma(sink, i == 0);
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

const et_format_writer et_json_writer = {begin_document, add_element, finish_document};

static void add_line(et_report *report, const et_flow_record *flow)
{
    et_sink_text(&report->sink, "{\"type\":\"flow\",");
    put_flow_members(&report->sink, flow);
    et_sink_text(&report->sink, "}\n");
}

static void finish_lines(et_report *report, const et_warnings *warnings)
{
    et_sink_text(&report->sink, "{\"type\":\"summary\",");
    put_schema(&report->sink);
    put_members(&report->sink, et_summary_fields, &report->summary);
    put_conclusions(report, ",");
    et_json_end_with_warnings(&report->sink, warnings);
}

const et_format_writer et_jsonl_writer = {.add = add_line, .finish = finish_lines};
