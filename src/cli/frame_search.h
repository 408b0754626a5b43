/* Finds the flow that a frame belongs to. */
#ifndef EIFELTRACE_CLI_FRAME_SEARCH_H
#define EIFELTRACE_CLI_FRAME_SEARCH_H

#include "pipeline.h"

/* Set `frame`, and leave the rest zero. */
typedef struct {
    uint64_t frame;
    et_skip skip;       /* why it holds no segment */
    et_segment segment; /* that it holds */
    bool has_flow;
    uint64_t flow_id;
    uint8_t doubts; /* that the flow shows */
} et_frame_search;

/* Reads up to the frame, and then makes one pass. Fails if the capture has no such frame. */
bool et_search_frame(et_pipeline *pipeline, et_frame_search *search);

#endif
