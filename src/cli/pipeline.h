/*
 * The way from captures to judged flows, shared by all commands that read captures:
 *
 *     et_pipeline pipeline;
 *     et_output output = {0};
 *     bool ok = et_pipeline_open(&pipeline, &settings, ET_ONE_PASS) &&
 *               et_pipeline_open_report(&pipeline, &output) &&
 *               et_pipeline_run(&pipeline, &(et_pass){.context = ..., .on_flow = ...}) &&
 *               et_output_commit(&output, &pipeline.error);
 *     et_output_discard(&output);
 *     return et_pipeline_close(&pipeline, ok);
 *
 * Each function that fails leaves the reason in `error`, which et_pipeline_close() prints.
 */
#ifndef EIFELTRACE_CLI_PIPELINE_H
#define EIFELTRACE_CLI_PIPELINE_H

#include "progress.h"
#include "selection.h"

#include "eifeltrace/base/output.h"
#include "eifeltrace/pair/pairing.h"
#include "eifeltrace/report/warnings.h"
#include "eifeltrace/verdict/analysis.h"

typedef enum {
    ET_ONE_PASS,
    ET_MANY_PASSES, /* what a pipe delivers is kept in a temporary file */
} et_passes;

typedef struct {
    const et_settings *settings;
    et_source *source;
    et_pairing *pairing;   /* with --receiver, else NULL */
    et_read ending;        /* of the last pass: END, DAMAGED or INTERRUPTED */
    bool is_damaged;       /* this capture or the receiver's */
    bool is_pairing_cut;   /* by Ctrl-C, which makes any pass partial */
    uint64_t flow_count;   /* of the last pass, whatever --flow */
    uint64_t chosen_flows; /* those of them that --flow took */
    et_period period;      /* of --from and --to; set before the first stretch */
    bool has_period;
    et_warnings warnings; /* printed at the close; a command may add its own */
    et_progress progress;
    bool has_read;   /* so the source needs rewinding */
    bool has_warned; /* a later pass would only repeat the warnings */
    et_error error;
} et_pipeline;

typedef struct {
    void *context;
    /* Gets each flow as it ends, or under --flow only that one. Both last only for the call. */
    bool (*on_flow)(void *context, et_flow *flow, const et_judgements *judgements, et_error *error);
    /*
     * Optional: gets each stretch of a flow once it is settled, in order, and before on_flow. It
     * may run on any thread, so it changes nothing but `notes`, which start as NULL for each flow
     * and reach on_flow in et_flow. A stretch holds its own packets, retransmissions and episodes,
     * and the flow's totals up to its end.
     */
    bool (*on_stretch)(void *context, void **notes, const et_flow *stretch,
                       const et_judgements *judgements, et_error *error);
    /* Optional, for a flow with notes: follows its last stretch, under the same terms. */
    bool (*on_end)(const et_flow *flow, et_error *error);
    void (*free_notes)(void *notes);
    /* Optional: likewise, with all that is in view. It suits one flow only, as it has no notes. */
    void (*on_view)(void *context, const et_view *view, const et_judgements *judgements);
    /* Optional: whether to analyze a flow at all. */
    bool (*wants_flow)(void *context, uint64_t flow_id);
    /* Whether on_flow does without retransmissions and episodes, and on_stretch without detectors.
     */
    bool forgets_records;
    bool wants_detections; /* in on_stretch, for all that */
    /* Optional: whether to record every packet of a flow. Under --flow, asked only of that one. */
    bool (*wants_trace)(void *context, uint64_t flow_id);
    /* Whether Ctrl-C ends the pass as if the capture ended there. Otherwise it ends the program. */
    bool survives_interrupt;
    /* It only picks a flow, and leaves the warnings to the pass that traces that one. */
    bool is_survey;
} et_pass;

/* Call et_pipeline_close() even if it fails. The settings must outlive the pipeline. */
bool et_pipeline_open(et_pipeline *pipeline, const et_settings *settings, et_passes passes);

/* As et_output_open(), with the captures and the receiver's as the inputs. */
bool et_pipeline_open_output(et_pipeline *pipeline, et_output *output, const char *path);

/* The same for a report or other text, at the place that -o names. */
bool et_pipeline_open_report(et_pipeline *pipeline, et_output *output);

/* One pass. It succeeds on a damaged capture, and fails if --flow names no flow. */
bool et_pipeline_run(et_pipeline *pipeline, const et_pass *pass);

/* Prints the warnings, and the error unless `ok`. Returns the exit status. */
int et_pipeline_close(et_pipeline *pipeline, bool ok);

/* Prints each on standard error. */
void et_say_warnings(const et_warnings *warnings);

#endif
