#include "job.h"

#include <stdlib.h>
#include <string.h>

static void keep_totals(et_outcome *outcome, const et_flow *stretch)
{
    et_flow *flow = &outcome->flow;
    const et_flow kept = {.retransmissions = flow->retransmissions,
                          .episodes = flow->episodes,
                          .trace = flow->trace,
                          .notes = flow->notes};
    *flow = *stretch;
    flow->retransmissions = kept.retransmissions;
    flow->episodes = kept.episodes;
    flow->trace = kept.trace;
    flow->notes = kept.notes;
    flow->episodes_before = 0;
    et_trace_sort(&flow->trace);
    for (size_t i = 0; i < outcome->docket.retransmissions.count; i++)
        et_judgement_revise(&outcome->docket.retransmissions.items[i], flow);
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
    if (config->on_stretch && view->stretch.trace.count &&
        !config->on_stretch(config->context, &outcome->flow.notes, view, &judgements,
                            &space->error))
        return false;
    if (job->part.end == ET_PART_LAST)
        keep_totals(outcome, &view->stretch);
    return true;
}

void et_job_run(et_job *job, et_workspace *space, const et_analysis_config *config)
{
    et_dossier *dossier = job->part.state;
    et_ledger own_ledger;
    if (!dossier)
        own_ledger = (et_ledger){0};
    et_ledger *ledger = dossier ? &dossier->ledger : &own_ledger;
    job->outcome = (et_outcome){0};
    et_outcome *outcome = dossier ? &dossier->outcome : &job->outcome;
    const bool is_due = et_ledger_add(ledger, &job->part);
    if (job->keep == ET_KEEP_NOTHING || space->has_failed) {
        et_ledger_free(ledger);
        et_flow_describe(&outcome->flow, &job->part.connection);
    } else if (is_due) {
        space->has_failed = !settle(job, ledger, outcome, space, config);
    }
    job->has_failed = space->has_failed;
    if (job->part.end != ET_PART_LAST)
        return;
    et_ledger_free(ledger);
    if (dossier)
        job->outcome = dossier->outcome;
    free(dossier);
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
