/* One row of the table that --by asks for. */
#ifndef EIFELTRACE_REPORT_GROUP_H
#define EIFELTRACE_REPORT_GROUP_H

#include "eifeltrace/report/record.h"

typedef struct {
    uint64_t flows;
    et_time stalled;
    et_verdict_tally tally;
    uint64_t segments;
    uint64_t bytes;
} et_group_sums;

typedef struct {
    char key[2 * sizeof(et_word) + 4];
    et_group_sums sums;
    bool has_traffic; /* the segments and bytes, which are not known by time */
    et_time duration; /* of a span of time */
    bool has_duration;
} et_group_record;

#endif
