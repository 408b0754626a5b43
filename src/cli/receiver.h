/* --receiver: a first pass over both captures, which gives each frame its fate. */
#ifndef EIFELTRACE_CLI_RECEIVER_H
#define EIFELTRACE_CLI_RECEIVER_H

#include "pipeline.h"

/* Sets the pipeline's pairing, and adds its warnings. Fails if no flow can be paired. */
bool et_pipeline_pair(et_pipeline *pipeline);

#endif
