/* The work that one part of a connection's log makes. */
#ifndef EIFELTRACE_VERDICT_JOB_H
#define EIFELTRACE_VERDICT_JOB_H

#include "stretch.h"

#include "eifeltrace/verdict/analysis.h"

/* What has been kept of a flow's stretches. */
typedef struct {
    et_flow flow;
    et_docket docket;
} et_outcome;

/* Of a flow that comes in several parts. Only one thread at a time touches it. */
typedef struct {
    et_keep keep;
    et_ledger ledger;
    et_outcome outcome;
} et_dossier;

typedef struct {
    et_log_part part; /* its state is an et_dossier, or NULL if it is the flow's only part */
    et_keep keep;
    bool has_failed;
    et_outcome outcome; /* after the last part */
} et_job;

/* One thread's room to work in. Zero at first. */
typedef struct {
    et_view view;
    et_docket docket;
    et_error error; /* of its first job that failed */
    bool has_failed;
} et_workspace;

/* Uses up the dossier with the last part. What is left in the part's log is the caller's to free.
 */
void et_job_run(et_job *job, et_workspace *space, const et_analysis_config *config);

/* A job crosses between cores twice. These ask for the memory of the two after the first. */
void et_job_fetch_work(et_job jobs[static 3]);
void et_job_fetch_results(const et_job jobs[static 3]);

void et_outcome_free(et_outcome *outcome, const et_analysis_config *config);
void et_dossier_free(et_dossier *dossier, const et_analysis_config *config);
void et_workspace_free(et_workspace *space);

#endif
