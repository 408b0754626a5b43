/* Decides for each frame which segments it gives the analysis, and keeps count. */
#ifndef EIFELTRACE_PACKET_INTAKE_H
#define EIFELTRACE_PACKET_INTAKE_H

#include "backlog.h"
#include "census.h"
#include "crossflow.h"
#include "filter.h"

typedef struct {
    et_source_stats stats; /* but for `files`, and `duration` */
    bool has_start;
    et_time earliest;
    et_time latest;
    et_time previous;
    uint64_t counted_frame; /* the last to leave the backlog */
    et_skip counted_as;
} et_intake_tally;

/* Zero but for the first four members is fresh. */
typedef struct {
    et_filter filter;
    et_decode_options options;
    uint32_t shard;
    uint32_t shard_count;
    et_intake_tally tally;
    et_backlog backlog;
    et_census *census; /* NULL until a frame is skipped */
    bool is_out_of_memory;
    et_crossflow crossflow;
} et_intake;

/* Whether the frame gave a segment at once. Else it may have given some to the backlog. */
bool et_intake_frame(et_intake *intake, const et_frame *frame, et_segment *segment);

/* A short cut for the leading frames that plainly give one segment each. Returns how many. */
size_t et_intake_usual_frames(et_intake *intake, const et_frame *frames, size_t count,
                              et_segment *segments);

/* Whether the backlog gave a segment. Ask until it does not, after each frame and after the end. */
bool et_intake_release(et_intake *intake, et_segment *segment);

/* After the last frame. */
void et_intake_end(et_intake *intake);

et_source_stats et_intake_statistics(const et_intake *intake, const et_reader *reader);

/* Begins another pass. */
void et_intake_reset(et_intake *intake);

void et_intake_free(et_intake *intake);

#endif
