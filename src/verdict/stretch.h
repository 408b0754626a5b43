/* Judges the stretch that a view has settled. */
#ifndef EIFELTRACE_VERDICT_STRETCH_H
#define EIFELTRACE_VERDICT_STRETCH_H

#include "eifeltrace/verdict/judgement.h"

/* Judgements with room to grow. Zero is empty. */
typedef struct {
    ET_ARRAY(et_judgement) retransmissions;
    ET_ARRAY(et_episode_judgement) episodes;
    ET_ARRAY(et_detections) retransmission_detections;
    ET_ARRAY(et_detections) episode_detections;
} et_docket;

/* Adds to the docket, with the detectors only if `is_detailed`. Fails only for lack of memory. */
bool et_judge_stretch(const et_view *view, et_docket *docket, bool is_detailed,
                      et_judgements *added);

/* All that it holds. They are then the caller's to free. */
et_judgements et_docket_judgements(const et_docket *docket);

#endif
