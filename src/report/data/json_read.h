/* Fills records from JSON, by the descriptions of their fields. Unknown members are ignored. */
#ifndef EIFELTRACE_REPORT_JSON_READ_H
#define EIFELTRACE_REPORT_JSON_READ_H

#include "eifeltrace/base/array.h"
#include "eifeltrace/base/error.h"
#include "field.h"
#include <jansson.h>

/* Owns the strings and lists that records point to; equal strings are kept once. Zero is empty. */
typedef struct {
    json_t *strings;
    ET_ARRAY(void *) lists;
} et_json_store;

/* The record must start as zero. The error names the field that is missing or wrong. */
bool et_json_read(et_json_store *store, const json_t *object, const et_field *fields, void *record,
                  et_error *error);

/* Frees all lists but the first `kept`. */
void et_json_store_drop_lists(et_json_store *store, size_t kept);

void et_json_store_free(et_json_store *store);

#endif
