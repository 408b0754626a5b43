/*
 * One line of a JSON Lines report. Parsed whole, a flow would take ten times the memory of its
 * line, so jansson gets it a member at a time, and its long arrays an element at a time.
 */
#ifndef EIFELTRACE_REPORT_JSONL_LINE_H
#define EIFELTRACE_REPORT_JSONL_LINE_H

#include "../data/json_read.h"
#include "../record/summary.h"
#include "eifeltrace/report/warnings.h"
#include "jsonl_file.h"

typedef struct {
    bool is_summary;
    uint64_t first_frame; /* of a flow */
} et_line_head;

/* Zero is empty, and it can be filled again and again. */
typedef struct {
    et_flow_record record;
    et_flow_totals totals;
    ET_ARRAY(et_retransmission_record) retransmissions;
    ET_ARRAY(et_episode_record) episodes;
} et_stored_flow;

/* Each takes the file's last line, and names it in an error. The first reads only what it must. */
bool et_line_read_head(const et_jsonl_file *file, et_line_head *head, et_error *error);
bool et_line_read_flow(const et_jsonl_file *file, et_json_store *store, et_stored_flow *flow,
                       et_error *error);
bool et_line_read_summary(const et_jsonl_file *file, et_json_store *store, et_summary *summary,
                          et_warnings *warnings, et_error *error);

void et_stored_flow_free(et_stored_flow *flow);

#endif
