/*
 * jansson escapes the strings, but the records are written here: json_dumpb()
 * alone takes several times as long as the whole analysis.
 */
#include "json_write.h"

#include "../record/summary.h"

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

static void put_quoted(et_sink *sink, const char *text, size_t length)
{
    et_sink_char(sink, '"');
    et_sink_write(sink, text, length);
    et_sink_char(sink, '"');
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
    put_quoted(sink, text, (size_t)(end - text));
}

/* Printable ASCII, and long enough for libc's search to pay. */
static void put_phrase(et_sink *sink, const char *text)
{
    size_t length = strlen(text);
    if (memchr(text, '"', length) || memchr(text, '\\', length)) {
        put_escaped(sink, text);
        return;
    }
    put_quoted(sink, text, length);
}

static void put_flags(et_sink *sink, const et_words *words, uint64_t flags)
{
    et_sink_char(sink, '[');
    for (unsigned bit = words->first; bit < words->end; bit++) {
        if (flags >> bit & 1) {
            et_json_put_comma(sink, flags % (UINT64_C(1) << bit) == 0);
            put_string(sink, words->name_of(bit));
        }
    }
    et_sink_char(sink, ']');
}

/* One of the program's own short names, which need no escapes. Returns its end. */
static char *put_word(char *at, const char *word)
{
    *at++ = '"';
    for (const char *end = at + ET_SINK_ROOM / 2; *word && at < end;)
        *at++ = *word++;
    *at++ = '"';
    return at;
}

/* NOLINTBEGIN(misc-no-recursion): no deeper than the tables of fields */
static void put_value(et_sink *sink, const et_field *field, const void *record);

void et_json_put_members(et_sink *sink, char first, const et_field *fields, const void *record)
{
    for (const et_field *field = fields; field->kind != ET_FIELD_END; field++, first = ',') {
        if (field->kind == ET_FIELD_GROUP) {
            et_json_put_members(sink, first, field->members, et_field_value(field, record));
            continue;
        }
        char *at = et_sink_room(sink);
        memcpy(at, field->json_key, sizeof field->json_key);
        *at = first;
        at += field->name_length + strlen(",\"\":");
        /* The commonest kinds go into the same room. */
        if (et_field_is_null(field, record)) {
            et_sink_advance(sink, stpcpy(at, "null"));
        } else if (field->kind == ET_FIELD_COUNT) {
            et_sink_advance(sink, et_put_digits(at, et_field_count(field, record)));
        } else if (field->kind == ET_FIELD_WORD) {
            et_sink_advance(
                sink, put_word(at, field->words->name_of((unsigned)et_field_count(field, record))));
        } else {
            et_sink_advance(sink, at);
            put_value(sink, field, record);
        }
    }
}

void et_json_put_object(et_sink *sink, const et_field *fields, const void *record)
{
    et_json_put_members(sink, '{', fields, record);
    et_sink_char(sink, '}');
}

static void put_map(et_sink *sink, const et_field *field, const void *record)
{
    for (unsigned i = field->words->first; i < field->words->end; i++) {
        char *at = et_sink_room(sink);
        *at = i == field->words->first ? '{' : ',';
        at = put_word(at + 1, field->words->name_of(i));
        *at = ':';
        et_sink_advance(sink, at + 1);
        put_value(sink, field->members, et_field_item(field, record, i));
    }
    et_sink_char(sink, '}');
}

static void put_array(et_sink *sink, const et_field *field, const void *record)
{
    et_sink_char(sink, '[');
    for (size_t i = 0; i < et_field_length(field, record); i++) {
        et_json_put_comma(sink, i == 0);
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
    else if (field->kind == ET_FIELD_PHRASE)
        put_phrase(sink, *(const char *const *)et_field_value(field, record));
    else if (field->kind == ET_FIELD_FLAGS)
        put_flags(sink, field->words, et_field_count(field, record));
    else
        et_sink_scalar(sink, field, record, put_string);
}
/* NOLINTEND(misc-no-recursion) */

void et_json_put_schema(et_sink *sink)
{
    et_sink_text(sink, "\"schema\":");
    et_sink_count(sink, ET_SCHEMA);
}

void et_json_begin_document(et_sink *sink, const char *array)
{
    et_sink_char(sink, '{');
    et_json_put_schema(sink);
    et_sink_char(sink, ',');
    put_string(sink, array);
    et_sink_text(sink, ":[");
}

void et_json_end_with_warnings(et_sink *sink, const et_warnings *warnings)
{
    et_json_put_members(sink, ',', et_warnings_fields, warnings);
    et_sink_text(sink, "}\n");
}
