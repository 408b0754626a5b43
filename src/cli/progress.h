/* A progress bar on standard error, if that is a terminal, once the run has passed a second. */
#ifndef EIFELTRACE_CLI_PROGRESS_H
#define EIFELTRACE_CLI_PROGRESS_H

#include "eifeltrace/packet/source.h"

/* Zero is a bar that never shows. */
typedef struct {
    bool is_enabled;
    bool is_shown;
    et_time pass_start;
    et_time next_draw;
} et_progress;

void et_progress_init(et_progress *progress);

/* Cheap enough to call for every batch. The first call after et_progress_end() begins a pass. */
void et_progress_update(et_progress *progress, const et_source_stats *stats);

/* Wipes the bar. */
void et_progress_end(et_progress *progress);

#endif
