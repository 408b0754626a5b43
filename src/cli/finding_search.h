/* Finds a finding by the number that the summary gives it. */
#ifndef EIFELTRACE_CLI_FINDING_SEARCH_H
#define EIFELTRACE_CLI_FINDING_SEARCH_H

#include "pipeline.h"

#include "eifeltrace/diagnose/findings.h"

/* Makes one pass. `number` counts from 1. Fails if there are fewer findings. */
bool et_search_finding(et_pipeline *pipeline, uint64_t number, et_finding *finding);

#endif
