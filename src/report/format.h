/* What a format does with a report's flows, and at its end. */
#ifndef EIFELTRACE_REPORT_FORMAT_H
#define EIFELTRACE_REPORT_FORMAT_H

#include "data/sink.h"
#include "eifeltrace/report/report.h"
#include "html/notes.h"
#include "record/digest.h"
#include "record/groups.h"
#include "record/summary.h"

struct et_report {
    et_report_config config;
    et_summary summary; /* of the flows before the one being written */
    et_digest digest;   /* for the text and the page */
    et_joiner *joiner;
    et_finding_record findings[ET_TROUBLE_COUNT]; /* at the finish */
    size_t finding_count;
    et_groups *groups; /* NULL without --by */
    et_html_notes html;
    et_sink sink;
};

static inline bool et_report_names_a_flow(const et_report_config *config)
{
    return config->capture_count == 1 &&
           (config->captures[0].has_only_flow || config->captures[0].only_endpoint);
}

typedef struct {
    void (*begin)(et_report *report); /* optional; put off until there is something to write */
    void (*add)(et_report *report, const et_flow_record *flow); /* optional */
    bool (*prepare)(et_report *report, et_error *error); /* optional; once the findings stand */
    void (*finish)(et_report *report, const et_warnings *warnings); /* optional */
    void (*release)(et_report *report);                             /* optional */
} et_format_writer;

extern const et_format_writer et_text_writer;
extern const et_format_writer et_json_writer;
extern const et_format_writer et_jsonl_writer;
extern const et_format_writer et_csv_writer;
extern const et_format_writer et_csv_group_writer;
extern const et_format_writer et_html_writer;

#endif
