/*
 * Segments in, judged flows out: joins the tracker, the inference and the verdicts, and spreads the
 * flows over threads. No result, nor the order of on_flow, depends on how many there are.
 */
#ifndef EIFELTRACE_VERDICT_ANALYSIS_H
#define EIFELTRACE_VERDICT_ANALYSIS_H

#include "eifeltrace/verdict/judgement.h"

enum {
    ET_MAX_THREADS = 64
};

/* What to make of a flow. */
typedef enum {
    ET_KEEP_NOTHING, /* it is not analyzed: on_flow gets only its id, frames, times and endpoints */
    ET_KEEP_TOTALS,  /* on_flow gets no retransmissions or episodes */
    ET_KEEP_DETECTIONS, /* likewise, but on_stretch gets what the detectors say */
    ET_KEEP_RECORDS,
    ET_KEEP_TRACE, /* and every packet */
} et_keep;

/* Each function gets `context`. One that returns false stops the analysis with that error. */
typedef struct {
    size_t max_flows; /* 0 for the default */
    uint64_t seed;    /* for the flow table's hash; no result depends on it */
    unsigned threads; /* that infer and judge; with 0 or 1 the caller's does */
    void *context;
    /* Optional; by default the records. Asked once, and not always as the flow begins. */
    et_keep (*keep)(void *context, const et_connection *connection);
    /* Optional: what a second capture shows about this frame. It may run on any thread. */
    et_fate (*fate_of)(void *context, uint64_t frame);
    /*
     * Optional: gets each stretch of a flow once it is settled, in order. It may run on any thread,
     * so it changes nothing but `notes`, which start as NULL and reach on_flow in et_flow.
     */
    bool (*on_stretch)(void *context, void **notes, const et_view *view,
                       const et_judgements *judgements, et_error *error);
    /* Optional, for a flow with notes: follows its last stretch, under the same terms. */
    bool (*on_end)(void *context, const et_flow *flow, et_error *error);
    void (*free_notes)(void *context, void *notes);
    /* Gets each flow as it ends, on the caller's thread, and may keep what it leaves zeroed. */
    bool (*on_flow)(void *context, et_flow *flow, et_judgements *judgements, et_error *error);
} et_analysis_config;

typedef struct et_analysis et_analysis;

/* NULL when memory has run out. Where threads cannot be had, it does without. */
et_analysis *et_analysis_new(const et_analysis_config *config);

/* Takes segments in capture order. An empty batch waits for the flows that have ended. */
bool et_analysis_add(et_analysis *analysis, const et_segment *segments, size_t count,
                     et_error *error);

/* Ends the remaining flows, in order of id. */
bool et_analysis_finish(et_analysis *analysis, et_error *error);

/* Takes NULL too. */
void et_analysis_free(et_analysis *analysis);

#endif
