#include "jsonl_line.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *next;
    const char *end;      /* holds a NUL */
    json_t *members;      /* those read so far, but for a flow's long arrays */
    et_json_store *store; /* for `flow` */
    et_stored_flow *flow; /* or NULL */
    bool wants_head_only;
    et_error *error;
} parser;

static bool fail_syntax(const parser *self)
{
    return et_fail(self->error, "the report is cut off or damaged; run its analysis again");
}

static bool skip(parser *self, char expected)
{
    self->next += strspn(self->next, " \t\r\n");
    if (*self->next != expected)
        return false;
    self->next++;
    return true;
}

static json_t *parse_value(parser *self)
{
    json_error_t outcome;
    json_t *value = json_loadb(self->next, (size_t)(self->end - self->next),
                               JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK, &outcome);
    if (value)
        self->next += outcome.position;
    else if (json_error_code(&outcome) == json_error_out_of_memory)
        et_fail_memory(self->error);
    else
        fail_syntax(self);
    return value;
}

static bool parse_record(parser *self, const et_field *fields, void *record, size_t size)
{
    if (!record)
        return et_fail_memory(self->error);
    memset(record, 0, size);
    json_t *object = parse_value(self);
    bool ok = object && et_json_read(self->store, object, fields, record, self->error);
    json_decref(object);
    return ok;
}

static bool parse_retransmission(parser *self)
{
    return parse_record(self, et_retransmission_fields, ET_ARRAY_PUSH(&self->flow->retransmissions),
                        sizeof(et_retransmission_record));
}

static bool parse_episode(parser *self)
{
    return parse_record(self, et_episode_fields, ET_ARRAY_PUSH(&self->flow->episodes),
                        sizeof(et_episode_record));
}

static bool parse_array(parser *self, bool (*parse_element)(parser *))
{
    if (!skip(self, '['))
        return fail_syntax(self);
    if (skip(self, ']'))
        return true;
    do {
        if (!parse_element(self))
            return false;
    } while (skip(self, ','));
    return skip(self, ']') || fail_syntax(self);
}

static bool parse_member_value(parser *self, const char *name)
{
    if (!name || !skip(self, ':'))
        return fail_syntax(self);
    if (self->flow && strcmp(name, "retransmissions") == 0)
        return parse_array(self, parse_retransmission);
    if (self->flow && strcmp(name, "episodes") == 0)
        return parse_array(self, parse_episode);
    json_t *value = parse_value(self);
    return value &&
           (json_object_set_new(self->members, name, value) == 0 || et_fail_memory(self->error));
}

static bool has_type(const parser *self, const char *type)
{
    const char *actual = json_string_value(json_object_get(self->members, "type"));
    return actual && strcmp(actual, type) == 0;
}

static bool has_head(const parser *self)
{
    return has_type(self, "summary") ||
           (has_type(self, "flow") && json_object_get(self->members, "first_frame"));
}

/* The caller releases `members`, even after a failure. */
static bool parse_line(parser *self, const et_jsonl_file *file)
{
    self->next = file->line;
    self->end = file->line + file->length;
    self->members = json_object();
    if (!skip(self, '{'))
        return fail_syntax(self);
    do {
        json_t *name = parse_value(self);
        bool ok = name && parse_member_value(self, json_string_value(name));
        json_decref(name);
        if (!ok)
            return false;
        if (self->wants_head_only && has_head(self))
            return true;
    } while (skip(self, ','));
    return (skip(self, '}') && skip(self, '\0') && self->next > self->end) || fail_syntax(self);
}

static bool finish(parser *self, const et_jsonl_file *file, bool ok)
{
    json_decref(self->members);
    return ok || et_jsonl_blame(file, self->error);
}

bool et_line_read_head(const et_jsonl_file *file, et_line_head *head, et_error *error)
{
    parser self = {.wants_head_only = true, .error = error};
    bool ok = parse_line(&self, file);
    bool is_document = json_object_get(self.members, "schema") && !has_head(&self);
    if (is_document || (ok && !has_head(&self)))
        ok = et_fail(error, "this is no JSON Lines report; make one with --format jsonl");
    *head = (et_line_head){
        has_type(&self, "summary"),
        (uint64_t)json_integer_value(json_object_get(self.members, "first_frame")),
    };
    return finish(&self, file, ok);
}

static void get_retransmission(void *source, size_t index, et_retransmission_record *record)
{
    *record = ((const et_stored_flow *)source)->retransmissions.items[index];
}

static void get_episode(void *source, size_t index, et_episode_record *record)
{
    *record = ((const et_stored_flow *)source)->episodes.items[index];
}

static void sum_up(et_stored_flow *flow)
{
    flow->totals = (et_flow_totals){.episodes = flow->episodes.count};
    for (size_t i = 0; i < flow->retransmissions.count; i++)
        et_flow_totals_count(&flow->totals, &flow->retransmissions.items[i]);
    for (size_t side = 0; side < 2; side++)
        flow->record.diagnosis.time[side] = flow->record.directions[side].time;
}

bool et_line_read_flow(const et_jsonl_file *file, et_json_store *store, et_stored_flow *flow,
                       et_error *error)
{
    parser self = {.store = store, .flow = flow, .error = error};
    flow->retransmissions.count = 0;
    flow->episodes.count = 0;
    bool ok = parse_line(&self, file);
    flow->record = (et_flow_record){
        .retransmission_count = flow->retransmissions.count,
        .episode_count = flow->episodes.count,
        .get_retransmission = get_retransmission,
        .get_episode = get_episode,
        .source = flow,
        .totals = &flow->totals,
    };
    ok = ok && et_json_read(store, self.members, et_flow_fields, &flow->record, error);
    if (ok)
        sum_up(flow);
    return finish(&self, file, ok);
}

static bool check_schema(const parser *self)
{
    if (json_integer_value(json_object_get(self->members, "schema")) == ET_SCHEMA)
        return true;
    return et_fail(self->error, "the report is not of schema %d; use the eifeltrace that wrote it",
                   ET_SCHEMA);
}

bool et_line_read_summary(const et_jsonl_file *file, et_json_store *store, et_summary *summary,
                          et_warnings *warnings, et_error *error)
{
    parser self = {.error = error};
    *summary = (et_summary){0};
    warnings->count = 0;
    bool ok = parse_line(&self, file) && check_schema(&self) &&
              et_json_read(store, self.members, et_summary_fields, summary, error) &&
              et_json_read(store, self.members, et_warnings_fields, warnings, error);
    return finish(&self, file, ok);
}

void et_stored_flow_free(et_stored_flow *flow)
{
    free(flow->retransmissions.items);
    free(flow->episodes.items);
}
