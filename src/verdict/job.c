#include "job.h"

#include "eifeltrace/base/prefetch.h"
#include <stdlib.h>
#include <string.h>

static void keep_totals(et_flow *flow, const et_flow *stretch)
{
    flow->doubts = stretch->doubts;
    memcpy(flow->directions, stretch->directions, sizeof flow->directions);
}

static bool settle(et_job *job, et_ledger *ledger, et_outcome *outcome, et_workspace *space,
                   const et_analysis_config *config)
{
    et_view *view = &space->view;
    const bool keeps_records = job->keep >= ET_KEEP_RECORDS;
    et_judgements judgements;
    space->docket.retransmissions.count = space->docket.episodes.count = 0;
    space->docket.retransmission_detections.count = space->docket.episode_detections.count = 0;
    if (!et_infer(view, ledger, &job->part, (et_fate_source){config->fate_of, config->context}) ||
        !et_judge_stretch(view, keeps_records ? &outcome->docket : &space->docket,
                          job->keep >= ET_KEEP_DETECTIONS, &judgements) ||
        (keeps_records && !et_flow_append_records(&outcome->flow, &view->stretch)) ||
        (job->keep == ET_KEEP_TRACE &&
         !ET_ARRAY_APPEND(&outcome->flow.trace, view->stretch.trace.items,
                          view->stretch.trace.count)))
        return et_fail_memory(&space->error);
    keep_totals(&outcome->flow, &view->stretch);
    return !config->on_stretch || view->stretch.trace.count == 0 ||
           config->on_stretch(config->context, &outcome->flow.notes, view, &judgements,
                              &space->error);
}

static bool conclude(et_outcome *outcome, const et_analysis_config *config, et_error *error)
{
    et_flow *flow = &outcome->flow;
    et_trace_sort(&flow->trace);
    for (size_t i = 0; i < outcome->docket.retransmissions.count; i++)
        et_judgement_revise(&outcome->docket.retransmissions.items[i], flow);
    return !config->on_end || !flow->notes || config->on_end(config->context, flow, error);
}

static void run_part(et_job *job, et_ledger *ledger, et_outcome *outcome, et_workspace *space,
                     const et_analysis_config *config)
{
    const bool is_due = et_ledger_add(ledger, &job->part);
    const bool is_last = job->part.end == ET_PART_LAST;
    const bool is_wanted = job->keep != ET_KEEP_NOTHING && !space->has_failed;
    if (is_wanted && is_due)
        space->has_failed = !settle(job, ledger, outcome, space, config);
    if (is_last) {
        et_flow_describe(&outcome->flow, &job->part.connection);
        space->has_failed = space->has_failed || !conclude(outcome, config, &space->error);
    }
    if (!is_wanted || is_last)
        et_log_join(&job->part.log, &ledger->log);
    job->has_failed = space->has_failed;
}

void et_job_run(et_job *job, et_workspace *space, const et_analysis_config *config)
{
    et_dossier *dossier = job->part.state;
    if (!dossier) {
        et_ledger ledger = {0};
        job->outcome = (et_outcome){0};
        run_part(job, &ledger, &job->outcome, space, config);
        return;
    }
    /* A long flow's memory has gone cold since its last part. */
    et_prefetch(dossier, sizeof *dossier);
    if (job->part.log.first)
        et_prefetch(job->part.log.first, 4 * ET_CACHE_LINE);
    run_part(job, &dossier->ledger, &dossier->outcome, space, config);
    if (job->part.end == ET_PART_LAST) {
        job->outcome = dossier->outcome;
        free(dossier);
    }
}

void et_job_fetch_work(et_job jobs[static 3])
{
    et_prefetch_to_write(&jobs[2], sizeof *jobs);
    if (jobs[1].part.log.first) {
        et_prefetch(jobs[1].part.log.first, 3 * ET_CACHE_LINE);
        et_prefetch(jobs[1].part.log.last, 4 * ET_CACHE_LINE);
    }
}

void et_job_fetch_results(const et_job jobs[static 3])
{
    et_prefetch(&jobs[2], sizeof *jobs);
    if (jobs[1].part.end != ET_PART_LAST || !jobs[1].part.log.first)
        return;
    et_prefetch_to_write(jobs[1].part.log.first, 1);
    et_prefetch_to_write(jobs[1].part.log.last, 1);
    if (jobs[1].outcome.flow.notes)
        et_prefetch_to_write(jobs[1].outcome.flow.notes, 2 * ET_CACHE_LINE);
}

void et_outcome_free(et_outcome *outcome, const et_analysis_config *config)
{
    if (outcome->flow.notes)
        config->free_notes(config->context, outcome->flow.notes);
    et_flow_free(&outcome->flow);
    et_judgements judgements = et_docket_judgements(&outcome->docket);
    et_judgements_free(&judgements);
}

void et_dossier_free(et_dossier *dossier, const et_analysis_config *config)
{
    et_ledger_free(&dossier->ledger);
    et_outcome_free(&dossier->outcome, config);
    free(dossier);
}

void et_workspace_free(et_workspace *space)
{
    et_view_free(&space->view);
    et_judgements judgements = et_docket_judgements(&space->docket);
    et_judgements_free(&judgements);
}
