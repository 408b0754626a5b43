/* Totals by host, pair of hosts, port or time, in bounded memory. */
#ifndef EIFELTRACE_REPORT_GROUPS_H
#define EIFELTRACE_REPORT_GROUPS_H

#include "eifeltrace/report/report.h"
#include "group.h"

enum {
    ET_MAX_GROUPS = 1 << 16 /* then the less troubled half is dropped */
};

typedef struct et_groups et_groups;

/* Both fail only for lack of memory. */
et_groups *et_groups_new(et_grouping grouping);
bool et_groups_add(et_groups *groups, const et_flow_record *flow, const et_capture_record *capture);

/* Puts them in order, the worst or the earliest first, and warns if the table was cut. */
void et_groups_finish(et_groups *groups, et_warnings *warnings);

bool et_groups_are_cut(const et_groups *groups);
size_t et_groups_count(const et_groups *groups);
et_group_record et_groups_get(const et_groups *groups, size_t index);

/* Takes NULL too. */
void et_groups_free(et_groups *groups);

#endif
