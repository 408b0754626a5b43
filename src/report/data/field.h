/*
 * Each field of a report is described once, by its name, its kind and its place in a record.
 * The JSON writer, the CSV writer and the JSON reader all walk these descriptions.
 */
#ifndef EIFELTRACE_REPORT_FIELD_H
#define EIFELTRACE_REPORT_FIELD_H

#include "eifeltrace/base/time.h"
#include <stdbool.h>
#include <stddef.h>

typedef enum {
    ET_FIELD_END,     /* ends an array of fields */
    ET_FIELD_COUNT,   /* unsigned, of any width */
    ET_FIELD_INTEGER, /* int64_t */
    ET_FIELD_REAL,    /* a finite double */
    ET_FIELD_SECONDS, /* et_time */
    ET_FIELD_DATE,    /* et_time since 1970 */
    ET_FIELD_BOOL,    /* bool */
    ET_FIELD_WORD,    /* unsigned, of any width: one of `words` */
    ET_FIELD_TEXT,    /* const char *, of any bytes */
    ET_FIELD_PHRASE,  /* const char *, of the program's own printable ASCII */
    ET_FIELD_CHARS,   /* char[] */
    ET_FIELD_ADDRESS, /* of an et_endpoint */
    ET_FIELD_FLAGS,   /* unsigned: a list of those `words` whose bits are set */
    ET_FIELD_OBJECT,  /* the fields `members` */
    ET_FIELD_GROUP,   /* the same, but they join the object around them */
    ET_FIELD_MAP,     /* an array of `members[0]`, one for each of `words`, which are the keys */
    ET_FIELD_ARRAY,   /* an array of `members[0]`, with its length at `length_offset` */
    ET_FIELD_LIST,    /* the same, through a pointer */
} et_field_kind;

typedef enum {
    ET_NULL_NEVER,
    ET_NULL_IF_ZERO,      /* a count of 0, no chars, or a NULL pointer */
    ET_NULL_IF_OLD,       /* never written; an older report may lack it, which leaves it zero */
    ET_NULL_UNLESS,       /* unless the bool at `presence_offset` is set */
    ET_NULL_UNLESS_COUNT, /* unless the uint64_t there is above 0; for writing only */
} et_nulling;

/* The names of an enumeration's values from `first` to `end`. */
typedef struct {
    const char *(*name_of)(unsigned value);
    unsigned first;
    unsigned end;
} et_words;

typedef struct et_field {
    const char *name;
    size_t name_length;
    char json_key[40]; /* ,"name": in a size that is copied in a step or two */
    et_field_kind kind;
    et_nulling nulling;
    size_t offset; /* like all offsets here, within the record */
    size_t size;
    size_t presence_offset;
    size_t length_offset; /* of a size_t */
    const et_words *words;
    const struct et_field *members;
} et_field;

/* Each ends with ET_FIELD_END. A flow's retransmissions and episodes are not among its fields. */
extern const et_field et_retransmission_fields[];
extern const et_field et_retransmission_first_fields[]; /* the same in two parts, for CSV */
extern const et_field et_retransmission_later_fields[];
extern const et_field et_episode_fields[];
extern const et_field et_flow_fields[];
extern const et_field et_summary_fields[];
extern const et_field et_warnings_fields[];

static inline const void *et_field_value(const et_field *field, const void *record)
{
    return (const char *)record + field->offset;
}

static inline uint64_t et_field_count(const et_field *field, const void *record)
{
    const void *value = et_field_value(field, record);
    switch (field->size) {
    case sizeof(uint8_t):
        return *(const uint8_t *)value;
    case sizeof(uint16_t):
        return *(const uint16_t *)value;
    case sizeof(uint32_t):
        return *(const uint32_t *)value;
    default:
        return *(const uint64_t *)value;
    }
}

static inline bool et_field_is_null(const et_field *field, const void *record)
{
    if (field->nulling == ET_NULL_NEVER || field->nulling == ET_NULL_IF_OLD)
        return false;
    if (field->nulling == ET_NULL_UNLESS)
        return !*(const bool *)((const char *)record + field->presence_offset);
    if (field->nulling == ET_NULL_UNLESS_COUNT)
        return *(const uint64_t *)((const char *)record + field->presence_offset) == 0;
    if (field->kind == ET_FIELD_COUNT)
        return et_field_count(field, record) == 0;
    if (field->kind == ET_FIELD_CHARS)
        return !*(const char *)et_field_value(field, record);
    return !*(const char *const *)et_field_value(field, record);
}

/* JSON readers use doubles, which past 24 days hold microseconds but no longer nanoseconds. */
static inline et_time et_field_round_time(et_time time)
{
    const et_time limit = ET_SECOND << 21;
    if (time > -limit && time < limit)
        return time;
    return (time + (time < 0 ? -ET_MICROSECOND : ET_MICROSECOND) / 2) / ET_MICROSECOND *
           ET_MICROSECOND;
}

/* Of an array or a list. */
static inline size_t et_field_length(const et_field *field, const void *record)
{
    return *(const size_t *)((const char *)record + field->length_offset);
}

/* Of a map, an array or a list: the record of one `members[0]`. */
static inline const void *et_field_item(const et_field *field, const void *record, size_t index)
{
    const void *items = et_field_value(field, record);
    if (field->kind == ET_FIELD_LIST)
        items = *(const void *const *)items;
    return (const char *)items + index * field->members->size;
}

#endif
