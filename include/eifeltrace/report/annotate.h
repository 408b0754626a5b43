/* Verdicts and stalls as packet comments in a copy of the capture, for Wireshark. */
#ifndef EIFELTRACE_REPORT_ANNOTATE_H
#define EIFELTRACE_REPORT_ANNOTATE_H

#include "eifeltrace/base/shelf.h"
#include "eifeltrace/capture/writer.h"
#include "eifeltrace/packet/fragments.h"
#include "eifeltrace/report/record.h"

/* Zero holds none. Set `shelf` before adding any. */
typedef struct {
    et_shelf *shelf;
    ET_ARRAY(et_long_list) ranges; /* the comments of so many frames each, in no order */
    et_verdict_tally tally;
    uint64_t stalls;
    bool is_extract; /* set it to copy only `frames` */
    et_frame_numbers frames;
} et_annotations;

/* For each of the flow's retransmissions and stalls. Fails for memory, or if the shelf does. */
bool et_annotations_add(et_annotations *annotations, const et_flow_record *flow, et_error *error);

/* As et_pcapng_copy(). The comments of an earlier run are left out. */
et_read et_annotations_write(et_annotations *annotations, et_reader *reader,
                             uint32_t least_snap_length, FILE *file, et_error *error);

/* The shelf stays the caller's. */
void et_annotations_free(et_annotations *annotations);

#endif
