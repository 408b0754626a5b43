/* Follows both directions packet by packet. Every failure is a lack of memory. */
#ifndef EIFELTRACE_DIAGNOSE_PROGRESS_H
#define EIFELTRACE_DIAGNOSE_PROGRESS_H

#include "course.h"

/* Zero is the start of a flow. */
typedef struct {
    et_course courses[2]; /* by the et_side that sends the data */
    et_account *account;
    et_period period;
    et_time start_time;
    et_instant now; /* never steps back, though the capture's clock may */
    size_t next_resend;
} et_flow_progress;

/* `judgements` is NULL at the flow's end. */
et_scene et_flow_progress_scene(et_flow_progress *progress, et_side from, const et_flow *stretch,
                                const et_judgements *judgements);

bool et_flow_progress_follow(et_flow_progress *progress, const et_flow *stretch,
                             const et_judgements *judgements);

/* Ends the waits that are still open. */
bool et_flow_progress_end(et_flow_progress *progress, const et_flow *flow);

#endif
