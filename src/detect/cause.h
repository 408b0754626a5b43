/* Why a sender resent what had not been lost. */
#ifndef EIFELTRACE_DETECT_CAUSE_H
#define EIFELTRACE_DETECT_CAUSE_H

#include "eifeltrace/detect/findings.h"

/* Of `findings[index]`, which has its verdict. Those before it are complete. */
et_cause et_cause_of(const et_flow *flow, const et_finding *findings, size_t index);

#endif
