/* Why a retransmission was needless, or where its data was lost. */
#ifndef EIFELTRACE_VERDICT_CAUSE_H
#define EIFELTRACE_VERDICT_CAUSE_H

#include "evidence.h"

/* Sets `cause`, `reorder_length` and `lost` of a judgement that has its verdict. */
void et_find_cause(const et_subject *subject, et_judgement *judgement);

#endif
