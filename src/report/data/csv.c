/* RFC 4180. A row is a retransmission, with where it belongs, or under --by a group. */
#include "../format.h"
#include "diagnosis_fields.h"

#include "eifeltrace/packet/endpoint.h"
#include <stdlib.h>

/* A spreadsheet runs a cell that begins with one of these, unless an apostrophe comes first. */
static bool looks_like_formula(const char *text)
{
    char first = text[strspn(text, " ")];
    return first == '=' || first == '+' || first == '-' || first == '@';
}

static void put_printable(et_sink *sink, const char *text)
{
    bool needs_quotes = strpbrk(text, ",;\"") != NULL; /* some locales split at semicolons */
    if (needs_quotes)
        et_sink_char(sink, '"');
    if (looks_like_formula(text))
        et_sink_char(sink, '\'');
    for (const char *quote; (quote = strchr(text, '"')); text = quote + 1) {
        et_sink_write(sink, text, (size_t)(quote - text));
        et_sink_text(sink, "\"\"");
    }
    et_sink_text(sink, text);
    if (needs_quotes)
        et_sink_char(sink, '"');
}

static void put_cell(et_sink *sink, const char *text)
{
    if (et_text_is_plain(text)) {
        put_printable(sink, text);
        return;
    }
    char *printable = et_text_printable(text);
    if (printable)
        put_printable(sink, printable);
    else
        sink->is_out_of_memory = true;
    free(printable);
}

static void put_evidence(et_sink *sink, const et_retransmission_record *record)
{
    char cell[ET_MAX_EVIDENCE * sizeof(et_word)];
    et_evidence_text(cell, sizeof cell, record);
    put_cell(sink, cell);
}

/* NOLINTBEGIN(misc-no-recursion): no deeper than the tables of fields */
static void put_headings(et_sink *sink, const et_field *fields, const char *prefix)
{
    for (const et_field *field = fields; field->kind != ET_FIELD_END; field++) {
        if (field->kind == ET_FIELD_OBJECT) {
            put_headings(sink, field->members, et_text_word("%s_", field->name).text);
        } else if (field->kind == ET_FIELD_GROUP) {
            put_headings(sink, field->members, prefix);
        } else if (field->kind == ET_FIELD_MAP) {
            for (unsigned i = field->words->first; i < field->words->end; i++)
                put_headings(sink, field->members->members,
                             et_text_word("%s_", field->words->name_of(i)).text);
        } else {
            et_sink_text(sink, et_text_word(",%s%s", prefix, field->name).text);
        }
    }
}

/* Without a record, the cells are empty. */
static void put_cells(et_sink *sink, const et_field *fields, const void *record)
{
    for (const et_field *field = fields; field->kind != ET_FIELD_END; field++) {
        bool is_there = record && !et_field_is_null(field, record);
        if (field->kind == ET_FIELD_OBJECT || field->kind == ET_FIELD_GROUP) {
            put_cells(sink, field->members, is_there ? et_field_value(field, record) : NULL);
        } else if (field->kind == ET_FIELD_MAP) {
            for (unsigned i = field->words->first; i < field->words->end; i++)
                put_cells(sink, field->members->members,
                          is_there ? et_field_item(field, record, i) : NULL);
        } else {
            et_sink_char(sink, ',');
            if (is_there && field->kind == ET_FIELD_ARRAY)
                put_evidence(sink, record);
            else if (is_there)
                et_sink_scalar(sink, field, record, put_cell);
        }
    }
}
/* NOLINTEND(misc-no-recursion) */

static void begin(et_report *report)
{
    et_sink_text(&report->sink,
                 "file,flow,sender_address,sender_port,receiver_address,receiver_port");
    put_headings(&report->sink, et_retransmission_first_fields, "");
    et_sink_text(&report->sink, ",piece,piece_frame,time_of_day");
    put_headings(&report->sink, et_retransmission_later_fields, "");
    et_sink_text(&report->sink, "\r\n");
}

static et_word endpoint_cells(const et_flow_record *flow, et_side side)
{
    const et_endpoint *endpoint = &flow->directions[side].facts.endpoint;
    return et_text_word(",%s,%u", et_endpoint_address(endpoint).text, endpoint->port);
}

/* The file that holds the frame, and the frame's number in it. Older reports may not tell. */
static void put_piece(et_sink *sink, const et_capture_record *capture, uint64_t frame)
{
    et_piece_start piece = et_capture_piece(capture, frame);
    et_sink_char(sink, ',');
    put_cell(sink, piece.path ? piece.path : "");
    et_sink_char(sink, ',');
    if (piece.path)
        et_sink_count(sink, frame - piece.first_frame + 1);
}

static void add(et_report *report, const et_flow_record *flow)
{
    if (flow->retransmission_count == 0)
        return;
    et_sink *sink = &report->sink;
    const et_capture_record *capture = &report->config.captures[flow->capture];
    const et_word ends[] = {endpoint_cells(flow, ET_CLIENT), endpoint_cells(flow, ET_SERVER)};
    for (size_t i = 0; i < flow->retransmission_count; i++) {
        et_retransmission_record record;
        flow->get_retransmission(flow->source, i, &record);
        put_cell(sink, capture->files[0]);
        et_sink_char(sink, ',');
        et_sink_count(sink, flow->id);
        et_sink_text(sink, ends[record.from].text);
        et_sink_text(sink, ends[et_side_other(record.from)].text);
        put_cells(sink, et_retransmission_first_fields, &record);
        put_piece(sink, capture, record.frame);
        et_sink_char(sink, ',');
        et_sink_text(sink, et_text_date(et_capture_date(capture, record.time)).text);
        put_cells(sink, et_retransmission_later_fields, &record);
        et_sink_text(sink, "\r\n");
    }
}

const et_format_writer et_csv_writer = {.begin = begin, .add = add};

static void put_groups(et_report *report, const et_warnings *warnings)
{
    (void)warnings;
    et_sink *sink = &report->sink;
    const et_field *after_key = et_group_fields + 1;
    et_sink_text(sink, "key");
    put_headings(sink, after_key, "");
    et_sink_text(sink, "\r\n");
    for (size_t i = 0; i < et_groups_count(report->groups); i++) {
        et_group_record group = et_groups_get(report->groups, i);
        put_cell(sink, group.key);
        put_cells(sink, after_key, &group);
        et_sink_text(sink, "\r\n");
    }
}

const et_format_writer et_csv_group_writer = {.finish = put_groups};
