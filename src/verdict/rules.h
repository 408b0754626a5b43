/* From evidence to a verdict. */
#ifndef EIFELTRACE_VERDICT_RULES_H
#define EIFELTRACE_VERDICT_RULES_H

#include "evidence.h"

/* Takes a subject without a cell, and leaves it at the one that decided. */
et_judgement et_rules_judge(et_subject *subject);

#endif
