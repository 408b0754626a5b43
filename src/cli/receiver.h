/* --receiver: a first pass over both captures, which gives each frame its fate. */
#ifndef EIFELTRACE_CLI_RECEIVER_H
#define EIFELTRACE_CLI_RECEIVER_H

#include "progress.h"
#include "settings.h"

#include "eifeltrace/pair/pairing.h"
#include "eifeltrace/report/warnings.h"

typedef struct {
    const et_settings *settings;
    et_source *sources[2]; /* by et_pair_capture */
    et_progress *progress;
    et_warnings *warnings;
    bool is_damaged; /* a result: one of the files is, and `damage` says how */
    et_error damage;
} et_receiver_pass;

/* Reads both sources to their ends, and adds the warnings. NULL also if no flow can be paired. */
et_pairing *et_receiver_pair(et_receiver_pass *pass, et_error *error);

#endif
