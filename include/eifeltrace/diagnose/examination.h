/*
 * From a flow's packets and verdicts to its diagnosis, stretch by stretch. Memory does not follow
 * the flow's length, and a healthy flow takes one small allocation. Flows share nothing, so each
 * may be examined on a thread of its own. Every failure is a lack of memory.
 */
#ifndef EIFELTRACE_DIAGNOSE_EXAMINATION_H
#define EIFELTRACE_DIAGNOSE_EXAMINATION_H

#include "eifeltrace/diagnose/diagnosis.h"

/* What is counted, both ends included. Stalls are cut to it; what lies outside still informs. */
typedef struct {
    et_time from;
    et_time to;
} et_period;

#define ET_ALL_TIME ((et_period){-ET_TIME_MAX, ET_TIME_MAX})

typedef struct et_examination et_examination;

/* Takes a flow's next stretch, with its packets. `*examination` starts as NULL. */
bool et_examine(et_examination **examination, et_period period, const et_flow *stretch,
                const et_judgements *judgements, et_error *error);

/*
 * Call it once, after the last stretch; of `flow` it reads only the totals. A NULL examination
 * gives an empty diagnosis. A failure leaves nothing in `diagnosis` to free.
 */
bool et_examination_finish(et_examination *examination, const et_flow *flow,
                           et_diagnosis *diagnosis, et_error *error);

/* NULL is allowed. */
void et_examination_free(et_examination *examination);

#endif
