#include "json_read.h"

#include "eifeltrace/packet/endpoint.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    et_json_store *store;
    const char *faulty_field; /* the innermost */
    bool is_out_of_memory;
} reader;

static bool store_count(const et_field *field, void *value, uint64_t count)
{
    if (field->size < sizeof count && count >> (8 * field->size) != 0)
        return false;
    if (field->size == sizeof(uint8_t))
        *(uint8_t *)value = (uint8_t)count;
    else if (field->size == sizeof(uint16_t))
        *(uint16_t *)value = (uint16_t)count;
    else if (field->size == sizeof(uint32_t))
        *(uint32_t *)value = (uint32_t)count;
    else
        *(uint64_t *)value = count;
    return true;
}

/* `words->end` if it is none of them. */
static unsigned find_word(const et_words *words, const char *text)
{
    unsigned word = words->first;
    while (word < words->end && !(text && strcmp(text, words->name_of(word)) == 0))
        word++;
    return word;
}

static bool read_flags(const et_field *field, const json_t *json, void *value)
{
    uint64_t flags = 0;
    for (size_t i = 0; i < json_array_size(json); i++) {
        unsigned bit = find_word(field->words, json_string_value(json_array_get(json, i)));
        if (bit == field->words->end)
            return false;
        flags |= UINT64_C(1) << bit;
    }
    return json_is_array(json) && store_count(field, value, flags);
}

static bool read_seconds(const json_t *json, et_time *time)
{
    double seconds = json_number_value(json);
    if (!json_is_number(json) || fabs(seconds) >= et_time_seconds(ET_TIME_MAX) - 1)
        return false;
    double whole = trunc(seconds);
    et_time fraction = llround((seconds - whole) * (double)ET_SECOND);
    *time = et_field_round_time((et_time)whole * ET_SECOND + fraction);
    return true;
}

static bool has_memory(reader *self, bool has)
{
    self->is_out_of_memory |= !has;
    return has;
}

static bool keep_string(reader *self, const char *text, const char **kept)
{
    et_json_store *store = self->store;
    if (!store->strings)
        store->strings = json_object();
    if (!json_object_get(store->strings, text))
        json_object_set_new(store->strings, text, json_string(text));
    *kept = json_string_value(json_object_get(store->strings, text));
    return has_memory(self, *kept != NULL);
}

static bool read_string(reader *self, const et_field *field, const char *text, void *value)
{
    switch (field->kind) {
    case ET_FIELD_DATE:
        return et_text_parse_date(text, value);
    case ET_FIELD_WORD: {
        unsigned word = find_word(field->words, text);
        return word < field->words->end && store_count(field, value, word);
    }
    case ET_FIELD_PHRASE:
        return et_text_is_plain(text) && keep_string(self, text, value);
    case ET_FIELD_TEXT:
        return keep_string(self, text, value);
    case ET_FIELD_CHARS:
        return snprintf(value, field->size, "%s", text) >= 0;
    case ET_FIELD_ADDRESS:
        return et_endpoint_parse_address(value, text);
    default:
        return false;
    }
}

static bool read_scalar(reader *self, const et_field *field, const json_t *json, void *value)
{
    switch (field->kind) {
    case ET_FIELD_COUNT:
        return json_is_integer(json) && json_integer_value(json) >= 0 &&
               store_count(field, value, (uint64_t)json_integer_value(json));
    case ET_FIELD_INTEGER:
        *(int64_t *)value = json_integer_value(json);
        return json_is_integer(json);
    case ET_FIELD_REAL:
        *(double *)value = json_number_value(json);
        return json_is_number(json);
    case ET_FIELD_SECONDS:
        return read_seconds(json, value);
    case ET_FIELD_BOOL:
        *(bool *)value = json_is_true(json);
        return json_is_boolean(json);
    case ET_FIELD_FLAGS:
        return read_flags(field, json, value);
    default:
        return json_is_string(json) && read_string(self, field, json_string_value(json), value);
    }
}

static void *keep_list(reader *self, size_t length, size_t item_size)
{
    void **list = ET_ARRAY_PUSH(&self->store->lists);
    if (!has_memory(self, list != NULL))
        return NULL;
    *list = et_array_zeroed(length, item_size);
    return has_memory(self, *list != NULL) ? *list : NULL;
}

/* NOLINTBEGIN(misc-no-recursion): no deeper than the tables of fields */
static bool read_value(reader *self, const et_field *field, const json_t *json, char *record);

static bool read_members(reader *self, const et_field *fields, const json_t *object, char *record)
{
    for (const et_field *field = fields; field->kind != ET_FIELD_END; field++) {
        bool is_group = field->kind == ET_FIELD_GROUP;
        if (!read_value(self, field, is_group ? object : json_object_get(object, field->name),
                        record)) {
            if (!self->faulty_field)
                self->faulty_field = field->name;
            return false;
        }
    }
    return true;
}

static bool read_map(reader *self, const et_field *field, const json_t *json, char *items)
{
    const et_field *item = field->members;
    for (unsigned i = field->words->first; i < field->words->end; i++) {
        const json_t *value = json_object_get(json, field->words->name_of(i));
        /* An older report has no count for a word that came later. */
        if ((value || (item->kind != ET_FIELD_COUNT && item->kind != ET_FIELD_INTEGER)) &&
            !read_value(self, item, value, items + i * item->size))
            return false;
    }
    return json_is_object(json);
}

static bool read_array(reader *self, const et_field *field, const json_t *json, char *record)
{
    const et_field *item = field->members;
    size_t length = json_array_size(json);
    char *items = record + field->offset;
    if (field->kind == ET_FIELD_LIST) {
        items = keep_list(self, length, item->size);
        *(void **)(record + field->offset) = items;
    } else if (length > field->size / item->size) {
        return false;
    }
    *(size_t *)(record + field->length_offset) = length;
    for (size_t i = 0; items && i < length; i++)
        if (!read_value(self, item, json_array_get(json, i), items + i * item->size))
            return false;
    return items && json_is_array(json);
}

static bool read_value(reader *self, const et_field *field, const json_t *json, char *record)
{
    if (!json || json_is_null(json))
        return field->nulling != ET_NULL_NEVER;
    if (field->nulling == ET_NULL_UNLESS)
        *(bool *)(record + field->presence_offset) = true;
    char *value = record + field->offset;
    if (field->kind == ET_FIELD_OBJECT || field->kind == ET_FIELD_GROUP)
        return json_is_object(json) && read_members(self, field->members, json, value);
    if (field->kind == ET_FIELD_MAP)
        return read_map(self, field, json, value);
    if (field->kind == ET_FIELD_ARRAY || field->kind == ET_FIELD_LIST)
        return read_array(self, field, json, record);
    return read_scalar(self, field, json, value);
}
/* NOLINTEND(misc-no-recursion) */

bool et_json_read(et_json_store *store, const json_t *object, const et_field *fields, void *record,
                  et_error *error)
{
    reader self = {.store = store};
    if (read_members(&self, fields, object, record))
        return true;
    if (self.is_out_of_memory)
        return et_fail_memory(error);
    return et_fail(error, "the field '%s' is missing or wrong", self.faulty_field);
}

void et_json_store_drop_lists(et_json_store *store, size_t kept)
{
    while (store->lists.count > kept)
        free(store->lists.items[--store->lists.count]);
}

void et_json_store_free(et_json_store *store)
{
    json_decref(store->strings);
    et_json_store_drop_lists(store, 0);
    free((void *)store->lists.items);
}
