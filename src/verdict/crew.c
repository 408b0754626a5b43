#include "crew.h"

#include "eifeltrace/base/hash.h"
#include "eifeltrace/base/thread.h"
#include <stdlib.h>

enum {
    BATCHES = 8
};

typedef struct {
    et_crew *crew;
    pthread_t thread;
    uint64_t done; /* batches; under the lock */
    et_workspace space;
} worker;

struct et_crew {
    const et_analysis_config *config;
    pthread_mutex_t lock;
    pthread_cond_t has_work;
    pthread_cond_t has_result;
    uint64_t submitted; /* under the lock, as are the next two */
    unsigned threads;
    bool is_dismissed;
    uint64_t released;
    et_job_batch batches[BATCHES];
    worker workers[];
};

/* A flow that comes in one part can go anywhere, so a batch's short flows stay together. */
static void assign(const et_crew *crew, et_job_batch *batch)
{
    const unsigned threads = crew->threads ? crew->threads : 1;
    const uint8_t anyone = (uint8_t)(crew->submitted % threads);
    for (size_t i = 0; i < batch->count; i++) {
        const et_log_part *part = &batch->jobs[i].part;
        batch->workers[i] = part->state
                                ? (uint8_t)((uint32_t)et_hash_add(0, part->connection.id) % threads)
                                : anyone;
    }
}

static void work_on(worker *self, et_job_batch *batch)
{
    et_crew *crew = self->crew;
    const size_t count = batch->count;
    for (size_t i = 0; i < count; i++) {
        if (&crew->workers[batch->workers[i]] != self)
            continue;
        if (i + 2 < count && batch->workers[i + 1] == batch->workers[i] &&
            batch->workers[i + 2] == batch->workers[i])
            et_job_fetch_work(&batch->jobs[i]);
        et_job_run(&batch->jobs[i], &self->space, crew->config);
    }
}

static void *work(void *argument)
{
    worker *self = argument;
    et_crew *crew = self->crew;
    pthread_mutex_lock(&crew->lock);
    while (!crew->is_dismissed) {
        if (self->done == crew->submitted) {
            pthread_cond_wait(&crew->has_work, &crew->lock);
            continue;
        }
        et_job_batch *batch = &crew->batches[self->done % BATCHES];
        pthread_mutex_unlock(&crew->lock);
        work_on(self, batch);
        pthread_mutex_lock(&crew->lock);
        self->done++;
        pthread_cond_signal(&crew->has_result);
    }
    pthread_mutex_unlock(&crew->lock);
    return NULL;
}

et_crew *et_crew_new(const et_analysis_config *config)
{
    const size_t wanted = (size_t)et_max(1, et_min(config->threads, ET_MAX_THREADS));
    et_crew *crew = calloc(1, sizeof *crew + wanted * sizeof *crew->workers);
    if (!crew)
        return NULL;
    crew->config = config;
    crew->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    crew->has_work = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    crew->has_result = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    for (size_t i = 0; i < wanted; i++)
        crew->workers[i].crew = crew;
    pthread_mutex_lock(&crew->lock);
    while (wanted > 1 && crew->threads < wanted &&
           et_thread_start(&crew->workers[crew->threads].thread, "inference", work,
                           &crew->workers[crew->threads]) == 0)
        crew->threads++;
    pthread_mutex_unlock(&crew->lock);
    return crew;
}

et_job_batch *et_crew_open_batch(et_crew *crew)
{
    return crew->submitted - crew->released < BATCHES
               ? &crew->batches[crew->threads ? crew->submitted % BATCHES : 0]
               : NULL;
}

void et_crew_submit(et_crew *crew)
{
    assign(crew, et_crew_open_batch(crew));
    if (crew->threads == 0)
        work_on(crew->workers, crew->batches);
    pthread_mutex_lock(&crew->lock);
    crew->submitted++;
    pthread_cond_broadcast(&crew->has_work);
    pthread_mutex_unlock(&crew->lock);
}

static bool is_oldest_done(const et_crew *crew)
{
    for (size_t i = 0; i < crew->threads; i++)
        if (crew->workers[i].done == crew->released)
            return false;
    return true;
}

static et_job_batch *oldest(et_crew *crew)
{
    return &crew->batches[crew->threads ? crew->released % BATCHES : 0];
}

et_job_batch *et_crew_oldest(et_crew *crew, bool waits)
{
    if (crew->released == crew->submitted)
        return NULL;
    pthread_mutex_lock(&crew->lock);
    while (waits && !is_oldest_done(crew))
        pthread_cond_wait(&crew->has_result, &crew->lock);
    const bool is_done = is_oldest_done(crew);
    pthread_mutex_unlock(&crew->lock);
    return is_done ? oldest(crew) : NULL;
}

void et_crew_release(et_crew *crew)
{
    oldest(crew)->count = oldest(crew)->packets = 0;
    crew->released++;
}

const et_error *et_crew_error(et_crew *crew, const et_job *job)
{
    const et_job_batch *batch = oldest(crew);
    return &crew->workers[batch->workers[job - batch->jobs]].space.error;
}

void et_crew_free(et_crew *crew)
{
    if (!crew)
        return;
    pthread_mutex_lock(&crew->lock);
    crew->is_dismissed = true;
    pthread_cond_broadcast(&crew->has_work);
    pthread_mutex_unlock(&crew->lock);
    for (size_t i = 0; i < crew->threads; i++)
        pthread_join(crew->workers[i].thread, NULL);
    for (size_t i = 0; i < (size_t)et_max(crew->threads, 1); i++)
        et_workspace_free(&crew->workers[i].space);
    pthread_cond_destroy(&crew->has_work);
    pthread_cond_destroy(&crew->has_result);
    pthread_mutex_destroy(&crew->lock);
    free(crew);
}
