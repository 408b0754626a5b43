/* The ordered rules of inference that turn a retransmission's facts into a verdict. */
#ifndef EIFELTRACE_VERDICT_RULES_H
#define EIFELTRACE_VERDICT_RULES_H

#include "eifeltrace/verdict/judgement.h"

/* Sets the verdict, certainty and evidence of `judgements[index]`; those before it are done. */
void et_rules_judge(const et_flow *flow, et_judgement *judgements, size_t index);

#endif
