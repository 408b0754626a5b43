/* What a format does with a report's flows, and at its end. */
#ifndef EIFELTRACE_REPORT_FORMAT_H
#define EIFELTRACE_REPORT_FORMAT_H

#include "data/sink.h"
#include "eifeltrace/report/report.h"
#include "record/digest.h"
#include "record/summary.h"

struct et_report {
    et_report_config config;
    et_summary summary; /* of the flows before the one being written */
    et_digest digest;   /* for the text */
    et_sink sink;
};

typedef struct {
    void (*begin)(et_report *report); /* optional; put off until there is something to write */
    void (*add)(et_report *report, const et_flow_record *flow);
    void (*finish)(et_report *report, const et_warnings *warnings); /* optional */
} et_format_writer;

extern const et_format_writer et_text_writer;
extern const et_format_writer et_json_writer;
extern const et_format_writer et_jsonl_writer;
extern const et_format_writer et_csv_writer;

#endif
