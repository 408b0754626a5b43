/* What merge learns from its inputs' summaries, before it writes anything. */
#ifndef EIFELTRACE_REPORT_MERGER_H
#define EIFELTRACE_REPORT_MERGER_H

#include "eifeltrace/report/merge.h"
#include "jsonl_line.h"

/* One report among the inputs. */
typedef struct {
    et_jsonl_file *file;
    et_jsonl_place start;
    uint64_t flow_count;
    size_t first_capture; /* index into the merger's captures; shards of a capture share it */
    size_t capture_count;
    et_shard shard; /* zero for a whole report */
} et_part;

struct et_merger {
    et_jsonl_file *files;
    size_t file_count;
    FILE *spool;
    ET_ARRAY(et_part) parts; /* by capture, then by shard */
    ET_ARRAY(et_capture_record) captures;
    et_warnings warnings;
    const char *warned_captures[ET_MAX_WARNINGS]; /* whence each warning first came, or NULL */
    et_warnings scratch_warnings;
    et_json_store store;
};

#endif
