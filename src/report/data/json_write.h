/* The pieces that all JSON documents are made of. */
#ifndef EIFELTRACE_REPORT_JSON_WRITE_H
#define EIFELTRACE_REPORT_JSON_WRITE_H

#include "eifeltrace/report/warnings.h"
#include "sink.h"

void et_json_put_object(et_sink *sink, const et_field *fields, const void *record);

/* Up to the opening bracket of the member `array`, which follows "schema". */
void et_json_begin_document(et_sink *sink, const char *array);

/* A comma, the member "warnings", and the end of the document. */
void et_json_end_with_warnings(et_sink *sink, const et_warnings *warnings);

#endif
