/* The notation for tables of fields, and the parts that all reports share. */
#ifndef EIFELTRACE_REPORT_FIELD_TABLE_H
#define EIFELTRACE_REPORT_FIELD_TABLE_H

#include "field.h"

#define WORDS(words, function, first, end)                                                         \
    static const char *words##_name(unsigned value)                                                \
    {                                                                                              \
        return function(value);                                                                    \
    }                                                                                              \
    static const et_words words = {words##_name, first, end}

#define NAME(key) .name = (key), .name_length = sizeof(key) - 1, .json_key = ",\"" key "\":"

/* A member of RECORD, which each table defines. */
#define FIELD(key, type, member)                                                                   \
    NAME(key), .kind = ET_FIELD_##type, .offset = offsetof(RECORD, member),                        \
               .size = sizeof(__typeof__(((RECORD *)0)->member))
#define IF(member) .nulling = ET_NULL_UNLESS, .presence_offset = offsetof(RECORD, member)
#define IF_COUNT(member)                                                                           \
    .nulling = ET_NULL_UNLESS_COUNT, .presence_offset = offsetof(RECORD, member)
#define IF_ANY .nulling = ET_NULL_IF_ZERO
#define ADDED .nulling = ET_NULL_IF_OLD
#define LENGTH(member) .length_offset = offsetof(RECORD, member)
/* All of RECORD. */
#define WHOLE(key, type) NAME(key), .kind = ET_FIELD_##type, .size = sizeof(RECORD)

extern const et_words et_side_words;
extern const et_field et_tally_fields[]; /* of an et_verdict_tally */
extern const et_field et_endpoint_fields[];
extern const et_field et_count_item; /* a uint64_t, as the item of a map */

#endif
