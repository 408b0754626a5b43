/* The first parts of a half, unpacked, with what only looks like a transmission marked. */
#ifndef EIFELTRACE_PAIR_EXCERPT_H
#define EIFELTRACE_PAIR_EXCERPT_H

#include "half.h"

/* Arrays go by the first capture's side. */
typedef struct {
    et_trace trace;     /* a segment is an ORIGINAL unless a CAPTURE_COPY, STRAY or WINDOW_PROBE */
    et_time start_time; /* of the whole flow */
    et_time watched_until;
    et_ending ending;
    bool has_syn[2];
    bool has_stray_sack[2]; /* some blocks fit none of its data, so none can be trusted */
} et_excerpt;

/* `now` is how far the capture has been read. Free the trace even if it fails, for memory. */
bool et_excerpt_init(et_excerpt *excerpt, const et_half *half, size_t parts, et_time now);

#endif
