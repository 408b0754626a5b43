/*
 * Joins JSON Lines reports. The shards of a capture become that capture again, with the flow ids of
 * a single run; the flows of separate captures are numbered on, one capture after the other.
 * Memory follows the largest flow, and for shards adds a bit for each frame.
 */
#ifndef EIFELTRACE_REPORT_MERGE_H
#define EIFELTRACE_REPORT_MERGE_H

#include "eifeltrace/report/report.h"

typedef struct et_merger et_merger;

/*
 * Each file, plain or compressed, holds one report or several; "-" is standard input. The paths
 * must outlive the merger. NULL if a report is cut off, foreign or repeated, or if a shard is
 * missing.
 */
et_merger *et_merger_open(const char *const *paths, size_t count, et_error *error);

/* Call once. The merger supplies the configuration's captures. */
bool et_merger_write(et_merger *merger, et_report_config config, et_error *error);

/* Complete after et_merger_write(). */
const et_warnings *et_merger_warnings(const et_merger *merger);

bool et_merger_is_damaged(const et_merger *merger);

/* Takes NULL too. */
void et_merger_close(et_merger *merger);

#endif
