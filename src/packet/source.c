#include "intake.h"
#include "relay.h"

#include "eifeltrace/base/huge.h"
#include "eifeltrace/base/range.h"
#include "eifeltrace/base/thread.h"
#include <stdlib.h>
#include <string.h>

enum {
    FRAMES_AT_ONCE = 64,
    FRAMES_PER_SLOT = 1 << 14 /* at most, so that progress shows while all frames are skipped */
};

struct et_source {
    /* The caller's thread alone uses these. */
    const volatile sig_atomic_t *interrupted;
    et_source_stats stats;
    et_read ending; /* OK until the pass has ended */
    pthread_t thread;
    bool is_running; /* changes only while there is no second thread */

    /* While the second thread runs, these are its own. */
    _Alignas(ET_CACHE_LINE) et_reader *reader;
    et_intake intake;
    et_slot *slot;       /* NULL once cancelled */
    size_t slot_frames;  /* read since it was begun */
    uint64_t last_frame; /* where an earlier pass was interrupted */
    et_error error;

    et_relay relay;
};

static bool is_interrupted(const et_source *source)
{
    return source->interrupted && *source->interrupted;
}

static bool hand_over(et_source *source, et_read status)
{
    if (!source->slot)
        return false;
    source->slot->status = status;
    source->slot->stats = et_intake_statistics(&source->intake, source->reader);
    source->slot = et_relay_pass(&source->relay);
    source->slot_frames = 0;
    return source->slot != NULL;
}

/* A pipe has run dry: what came so far must not wait for what may never come. */
static bool keep_waiting(void *context)
{
    et_source *source = context;
    if (source->intake.tally.stats.packets >= source->last_frame)
        return false;
    return source->is_running ? hand_over(source, ET_READ_OK) : !is_interrupted(source);
}

/* After a segment was written to the slot. False once cancelled. */
static bool keep_segment(et_source *source)
{
    return ++source->slot->count < ET_RELAY_SEGMENTS || hand_over(source, ET_READ_OK);
}

static et_read release_backlog(et_source *source)
{
    while (et_intake_release(&source->intake, &source->slot->segments[source->slot->count]))
        if (!keep_segment(source))
            return ET_READ_INTERRUPTED;
    if (!source->intake.is_out_of_memory)
        return ET_READ_OK;
    et_fail_memory(&source->error);
    return ET_READ_FAILED;
}

static et_read take_in(et_source *source, const et_frame *frame)
{
    if (source->intake.tally.stats.packets >= source->last_frame) {
        et_fail(&source->error, "interrupted");
        return ET_READ_INTERRUPTED;
    }
    et_slot *slot = source->slot;
    if (!et_intake_frame(&source->intake, frame, &slot->segments[slot->count]))
        return release_backlog(source);
    return keep_segment(source) ? ET_READ_OK : ET_READ_INTERRUPTED;
}

/* Returns how many it took. It leaves the slot's last place, and so never has to hand it over. */
static size_t take_in_usual(et_source *source, const et_frame *frames, size_t count)
{
    et_slot *slot = source->slot;
    if (source->last_frame != UINT64_MAX)
        return 0;
    count = (size_t)et_min((int64_t)count, (int64_t)(ET_RELAY_SEGMENTS - 1 - slot->count));
    const size_t taken =
        et_intake_usual_frames(&source->intake, frames, count, &slot->segments[slot->count]);
    slot->count += taken;
    return taken;
}

static et_read read_frames(et_source *source)
{
    et_frame frames[FRAMES_AT_ONCE];
    size_t count = 0;
    et_read status =
        et_reader_next_frames(source->reader, frames, FRAMES_AT_ONCE, &count, &source->error);
    if (!source->slot)
        return ET_READ_INTERRUPTED;
    for (size_t i = 0; i < count && status == ET_READ_OK; i++) {
        i += take_in_usual(source, &frames[i], count - i);
        if (i < count)
            status = take_in(source, &frames[i]);
    }
    source->slot_frames += count;
    if (status == ET_READ_OK && source->slot_frames >= FRAMES_PER_SLOT &&
        !hand_over(source, ET_READ_OK))
        return ET_READ_INTERRUPTED;
    return status;
}

static void *read_ahead(void *context)
{
    et_source *source = context;
    et_read status = ET_READ_OK;
    while (status == ET_READ_OK)
        status = read_frames(source);
    if (status == ET_READ_END || status == ET_READ_DAMAGED) {
        et_intake_end(&source->intake);
        et_read released = release_backlog(source);
        status = released == ET_READ_OK ? status : released;
    }
    hand_over(source, ET_READ_OK);
    hand_over(source, status);
    return NULL;
}

static bool start(et_source *source, et_error *error)
{
    source->slot = et_relay_reset(&source->relay);
    source->is_running = true;
    int failure = et_thread_start(&source->thread, "reading", read_ahead, source);
    if (!failure)
        return true;
    source->is_running = false;
    return et_fail(error, "cannot start the reading thread: %s; raise ulimit -v or -u",
                   strerror(failure));
}

static void stop(et_source *source)
{
    if (!source->is_running)
        return;
    et_relay_cancel(&source->relay);
    pthread_join(source->thread, NULL);
    source->is_running = false;
}

static et_reader *open_reader(et_source *source, const et_source_config *config, et_error *error)
{
    et_input *inputs = calloc(config->path_count, sizeof *inputs);
    if (!inputs) {
        et_fail_memory(error);
        return NULL;
    }
    for (size_t i = 0; i < config->path_count; i++)
        inputs[i].path = config->paths[i];
    et_reader_config files = {
        .inputs = inputs,
        .input_count = config->path_count,
        .will_rewind = config->will_rewind,
        .keep_waiting = keep_waiting,
        .context = source,
    };
    et_reader *reader = et_reader_open(&files, error);
    free(inputs);
    return reader;
}

et_source *et_source_open(const et_source_config *config, et_error *error)
{
    if (config->filter && !et_filter_check(config->filter, error))
        return NULL;
    et_source *source = et_huge_zeroed(1, sizeof *source);
    if (!source || !et_relay_init(&source->relay)) {
        free(source);
        et_fail_memory(error);
        return NULL;
    }
    source->interrupted = config->interrupted;
    source->last_frame = UINT64_MAX;
    source->intake.filter.expression = config->filter;
    source->intake.options = config->decoding;
    source->intake.shard = config->shard;
    source->intake.shard_count = config->shard_count;
    source->reader = open_reader(source, config, error);
    if (!source->reader) {
        et_source_close(source);
        return NULL;
    }
    source->stats.files = et_reader_statistics(source->reader);
    return source;
}

static et_read take_batch(et_source *source, et_batch *batch)
{
    if (is_interrupted(source)) {
        stop(source);
        et_fail(&source->error, "interrupted");
        return ET_READ_INTERRUPTED;
    }
    if (!source->is_running && !start(source, &source->error))
        return ET_READ_FAILED;
    const et_slot *slot = et_relay_take(&source->relay);
    if (!slot)
        return ET_READ_OK;
    source->stats = slot->stats;
    *batch = (et_batch){slot->segments, slot->count};
    if (slot->status != ET_READ_OK)
        stop(source);
    return slot->status;
}

et_read et_source_next(et_source *source, et_batch *batch, et_error *error)
{
    *batch = (et_batch){0};
    if (source->ending == ET_READ_OK)
        source->ending = take_batch(source, batch);
    if (source->ending != ET_READ_OK && source->ending != ET_READ_END)
        *error = source->error;
    return source->ending;
}

const et_source_stats *et_source_statistics(const et_source *source)
{
    return &source->stats;
}

bool et_source_rewind(et_source *source, et_error *error)
{
    stop(source);
    if (source->ending == ET_READ_INTERRUPTED)
        source->last_frame = source->stats.packets;
    if (source->ending != ET_READ_OK && is_interrupted(source))
        source->interrupted = NULL;
    if (!et_reader_rewind(source->reader, error))
        return false;
    et_intake_reset(&source->intake);
    source->stats = et_intake_statistics(&source->intake, source->reader);
    source->ending = ET_READ_OK;
    return true;
}

et_reader *et_source_lend_reader(et_source *source, et_error *error)
{
    return et_source_rewind(source, error) ? source->reader : NULL;
}

void et_source_close(et_source *source)
{
    if (!source)
        return;
    stop(source);
    et_reader_close(source->reader);
    et_intake_free(&source->intake);
    et_relay_free(&source->relay);
    free(source);
}
