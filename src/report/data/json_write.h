/* The pieces that all JSON documents are made of. */
#ifndef EIFELTRACE_REPORT_JSON_WRITE_H
#define EIFELTRACE_REPORT_JSON_WRITE_H

#include "eifeltrace/report/warnings.h"
#include "sink.h"

static inline void et_json_put_comma(et_sink *sink, bool is_first)
{
    if (!is_first)
        et_sink_char(sink, ',');
}

/* `first` comes before the first member, as a comma does before the others. */
void et_json_put_members(et_sink *sink, char first, const et_field *fields, const void *record);

/* The member "schema". */
void et_json_put_schema(et_sink *sink);

void et_json_put_object(et_sink *sink, const et_field *fields, const void *record);

/* Up to the opening bracket of the member `array`, which follows "schema". */
void et_json_begin_document(et_sink *sink, const char *array);

/* A comma, the member "warnings", and the end of the document. */
void et_json_end_with_warnings(et_sink *sink, const et_warnings *warnings);

#endif
