/* The ordered rules of inference that turn a retransmission's facts into a verdict. */
#ifndef EIFELTRACE_DETECT_RULES_H
#define EIFELTRACE_DETECT_RULES_H

#include "eifeltrace/detect/findings.h"

/* Sets the verdict, certainty and evidence of `findings[index]`; those before it are done. */
void et_rules_judge(const et_flow *flow, et_finding *findings, size_t index);

#endif
