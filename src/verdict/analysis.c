#include "eifeltrace/verdict/analysis.h"

#include "crew.h"

#include "eifeltrace/base/prefetch.h"
#include <stdlib.h>

/* Enough work to be worth waking a thread for. */
enum {
    BATCH_PACKETS = 16384
};

struct et_analysis {
    et_analysis_config config;
    et_tracker *tracker;
    et_crew *crew;
    bool has_failed; /* no more flows are handed on */
};

static void deliver(et_analysis *self, et_job *job, et_error *error)
{
    const et_analysis_config *config = &self->config;
    if (job->has_failed && !self->has_failed) {
        *error = *et_crew_error(self->crew, job);
        self->has_failed = true;
    }
    et_tracker_recycle(self->tracker, &job->part.log);
    if (job->part.end != ET_PART_LAST)
        return;
    et_judgements judgements = et_docket_judgements(&job->outcome.docket);
    void *notes = job->outcome.flow.notes;
    self->has_failed = self->has_failed ||
                       !config->on_flow(config->context, &job->outcome.flow, &judgements, error);
    if (notes)
        config->free_notes(config->context, notes);
    if (job->keep >= ET_KEEP_RECORDS) {
        et_judgements_free(&judgements);
        et_flow_free(&job->outcome.flow);
    }
}

static bool collect(et_analysis *self, bool waits, et_error *error)
{
    et_job_batch *batch = et_crew_oldest(self->crew, waits);
    if (!batch)
        return false;
    for (size_t i = 0; i < batch->count; i++) {
        if (i + 2 < batch->count)
            et_job_fetch_results(&batch->jobs[i]);
        deliver(self, &batch->jobs[i], error);
    }
    et_crew_release(self->crew);
    return true;
}

/* Leaves a batch open. */
static void submit(et_analysis *self, et_error *error)
{
    et_crew_submit(self->crew);
    while (collect(self, !et_crew_open_batch(self->crew), error))
        continue;
}

static bool drain(et_analysis *self, et_error *error)
{
    if (et_crew_open_batch(self->crew)->count)
        submit(self, error);
    while (collect(self, true, error))
        continue;
    return !self->has_failed;
}

static bool take_part(void *context, et_log_part *part, et_error *error)
{
    et_analysis *self = context;
    const et_analysis_config *config = &self->config;
    et_dossier *dossier = part->state;
    et_keep keep = dossier ? dossier->keep : ET_KEEP_RECORDS;
    if (!dossier && config->keep)
        keep = config->keep(config->context, &part->connection);
    if (!dossier && part->end != ET_PART_LAST) {
        if (!(part->state = dossier = calloc(1, sizeof *dossier))) {
            et_log_free(&part->log);
            return et_fail_memory(error);
        }
        dossier->keep = keep;
    }
    et_job_batch *batch = et_crew_open_batch(self->crew);
    et_job *job = &batch->jobs[batch->count++];
    job->part = *part;
    job->keep = keep;
    if (batch->count + 1 < ET_BATCH_JOBS)
        et_prefetch_to_write(job + 2, offsetof(et_job, outcome));
    batch->packets += part->log.count;
    if (batch->count == ET_BATCH_JOBS || batch->packets >= BATCH_PACKETS)
        submit(self, error);
    return !self->has_failed;
}

static void free_dossier(void *context, void *state)
{
    const et_analysis *self = context;
    et_dossier_free(state, &self->config);
}

et_analysis *et_analysis_new(const et_analysis_config *config)
{
    et_analysis *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->config = *config;
    self->tracker = et_tracker_new(
        &(et_tracker_config){config->max_flows, config->seed, self, take_part, free_dossier});
    self->crew = et_crew_new(&self->config);
    if (self->tracker && self->crew)
        return self;
    et_analysis_free(self);
    return NULL;
}

bool et_analysis_add(et_analysis *analysis, const et_segment *segments, size_t count,
                     et_error *error)
{
    return count ? et_tracker_add(analysis->tracker, segments, count, error)
                 : drain(analysis, error);
}

bool et_analysis_finish(et_analysis *analysis, et_error *error)
{
    return et_tracker_finish(analysis->tracker, error) && drain(analysis, error);
}

void et_analysis_free(et_analysis *analysis)
{
    if (!analysis)
        return;
    et_error ignored;
    analysis->has_failed = true;
    if (analysis->crew)
        drain(analysis, &ignored);
    et_crew_free(analysis->crew);
    et_tracker_free(analysis->tracker);
    free(analysis);
}
