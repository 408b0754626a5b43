/* Decides for each frame whether it gives the analysis a segment, and keeps count. */
#ifndef EIFELTRACE_PACKET_INTAKE_H
#define EIFELTRACE_PACKET_INTAKE_H

#include "eifeltrace/packet/source.h"
#include "filter.h"

typedef struct {
    et_source_stats stats; /* but for `files`, and `duration` */
    bool has_start;
    et_time earliest;
    et_time latest;
    et_time previous;
} et_intake_tally;

typedef struct {
    et_filter filter;
    bool split_vlans;
    uint32_t shard;
    uint32_t shard_count;
    et_intake_tally tally; /* zero it to begin a pass */
} et_intake;

typedef enum {
    ET_INTAKE_SEGMENT,
    ET_INTAKE_NOTHING,
    ET_INTAKE_NO_MEMORY,
} et_intake_result;

et_intake_result et_intake_frame(et_intake *intake, const et_frame *frame, et_segment *segment);

et_source_stats et_intake_statistics(const et_intake *intake, const et_reader *reader);

#endif
