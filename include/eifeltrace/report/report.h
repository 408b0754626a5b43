/* Writes a report as its flows arrive, in memory that does not grow with their number. */
#ifndef EIFELTRACE_REPORT_REPORT_H
#define EIFELTRACE_REPORT_REPORT_H

#include "eifeltrace/base/output.h"
#include "eifeltrace/report/html.h"
#include "eifeltrace/report/record.h"
#include "eifeltrace/report/warnings.h"

typedef enum {
    ET_FORMAT_TEXT,
    ET_FORMAT_JSON,
    ET_FORMAT_JSONL,
    ET_FORMAT_CSV,
    ET_FORMAT_HTML,
} et_format;

typedef enum {
    ET_BY_NOTHING,
    ET_BY_CLIENT,
    ET_BY_SERVER,
    ET_BY_PAIR,
    ET_BY_PORT, /* the server's */
    ET_BY_TIME,
} et_grouping;

/* From ET_BY_CLIENT on, and then NULL. */
extern const char *const et_grouping_names[];

static inline const char *et_grouping_name(et_grouping grouping)
{
    return et_grouping_names[grouping - ET_BY_CLIENT];
}

typedef struct {
    et_format format;
    const et_output *output;
    bool uses_colour;
    /* At least one. Each needs its settings from the start, its `start` and period by its first
     * flow, and the rest by the finish. */
    const et_capture_record *captures;
    size_t capture_count;
    et_grouping grouping;
    et_html_config html;
} et_report_config;

/* Whether the flows must bring each retransmission and episode, and not only their sums. */
bool et_report_needs_records(const et_report_config *config);

typedef struct et_report et_report;

/* Writes nothing yet. NULL when memory has run out. */
et_report *et_report_new(const et_report_config *config, et_error *error);

/*
 * Both fail for lack of memory, or if a write does. The output stays the caller's to commit. The
 * second adds the report's own warnings, and fails too if a page's illustrator does.
 */
bool et_report_add(et_report *report, const et_flow_record *flow, et_error *error);
bool et_report_finish(et_report *report, et_warnings *warnings, et_error *error);

/* Takes NULL too. */
void et_report_free(et_report *report);

#endif
