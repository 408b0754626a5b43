/* Verdicts as packet comments in a copy of the capture, for Wireshark. */
#ifndef EIFELTRACE_REPORT_ANNOTATE_H
#define EIFELTRACE_REPORT_ANNOTATE_H

#include "eifeltrace/capture/writer.h"
#include "eifeltrace/packet/fragments.h"
#include "eifeltrace/verdict/judgement.h"

/* Zero holds none. */
typedef struct {
    ET_ARRAY(struct et_annotation) list;
    uint64_t counts[ET_VERDICT_COUNT];
    bool is_extract; /* set it to copy only the frames in the flow's trace */
    et_frame_numbers frames;
} et_annotations;

/* One for each of the flow's retransmissions. Fails only for lack of memory. */
bool et_annotations_add(et_annotations *annotations, const et_flow *flow,
                        const et_judgements *judgements, et_error *error);

/* As et_pcapng_copy(). The comments of an earlier run are left out. */
et_read et_annotations_write(et_annotations *annotations, et_reader *reader,
                             uint32_t least_snap_length, FILE *file, et_error *error);

void et_annotations_free(et_annotations *annotations);

#endif
