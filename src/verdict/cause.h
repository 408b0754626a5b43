/* Why a sender resent what had not been lost. */
#ifndef EIFELTRACE_VERDICT_CAUSE_H
#define EIFELTRACE_VERDICT_CAUSE_H

#include "eifeltrace/verdict/judgement.h"

/* Of `judgements[index]`, which has its verdict. Those before it are complete. */
et_cause et_cause_of(const et_flow *flow, const et_judgement *judgements, size_t index);

#endif
