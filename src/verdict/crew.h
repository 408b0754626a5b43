/*
 * Threads that work through batches of jobs. Each takes the long flows that hash to it, in order,
 * so a flow's parts never cross. Batches come back in the order in which they went in.
 */
#ifndef EIFELTRACE_VERDICT_CREW_H
#define EIFELTRACE_VERDICT_CREW_H

#include "job.h"

enum {
    ET_BATCH_JOBS = 256
};

typedef struct {
    et_job jobs[ET_BATCH_JOBS];
    uint8_t workers[ET_BATCH_JOBS]; /* the crew's own */
    size_t count;
    size_t packets;
} et_job_batch;

typedef struct et_crew et_crew;

/* Without threads, the caller works each batch as it is submitted. NULL for lack of memory. */
et_crew *et_crew_new(const et_analysis_config *config);

/* The batch to fill; NULL while all are under way. */
et_job_batch *et_crew_open_batch(et_crew *crew);

void et_crew_submit(et_crew *crew);

/* The oldest batch once it is done; NULL if there is none, or it is not and `waits` is false. */
et_job_batch *et_crew_oldest(et_crew *crew, bool waits);

/* Empties the oldest batch for new jobs. */
void et_crew_release(et_crew *crew);

/* Why a job of the oldest batch failed. */
const et_error *et_crew_error(et_crew *crew, const et_job *job);

/* All batches must have been released. */
void et_crew_free(et_crew *crew);

#endif
