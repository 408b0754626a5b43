#include "pipeline.h"

#include "format.h"
#include "heap.h"
#include "receiver.h"
#include "signals.h"

#include "eifeltrace/base/seed.h"
#include "eifeltrace/base/text.h"
#include "eifeltrace/base/thread.h"
#include <stdlib.h>
#include <string.h>

/* With more, the threads that read and track cannot keep up. */
enum {
    USEFUL_THREADS = 4
};

static et_source *open_source(et_pipeline *pipeline, et_operands paths, et_passes passes)
{
    const et_settings *settings = pipeline->settings;
    et_source_config config = {
        .paths = paths.items,
        .path_count = paths.count,
        .filter = settings->filter,
        .decoding = settings->decoding,
        .will_rewind = passes == ET_MANY_PASSES,
        .shard = settings->shard,
        .shard_count = settings->shard_count,
        .interrupted = &et_interrupted,
    };
    return et_source_open(&config, &pipeline->error);
}

static void note_damage(et_pipeline *pipeline, const et_error *damage)
{
    if (!pipeline->is_damaged)
        et_warnings_add(&pipeline->warnings, "damaged",
                        "%s; the results lack the rest of that file", damage->message);
    pipeline->is_damaged = true;
}

static bool pair(et_pipeline *pipeline)
{
    et_source *other = open_source(pipeline, pipeline->settings->receivers, ET_ONE_PASS);
    if (!other)
        return false;
    et_receiver_pass pass = {.settings = pipeline->settings,
                             .sources = {pipeline->source, other},
                             .progress = &pipeline->progress,
                             .warnings = &pipeline->warnings};
    pipeline->pairing = et_receiver_pair(&pass, &pipeline->error);
    pipeline->has_read = true;
    pipeline->is_pairing_cut = et_interrupted;
    if (pass.is_damaged)
        note_damage(pipeline, &pass.damage);
    et_source_close(other);
    return pipeline->pairing != NULL;
}

bool et_pipeline_open(et_pipeline *pipeline, const et_settings *settings, et_passes passes)
{
    *pipeline = (et_pipeline){.settings = settings};
    et_progress_init(&pipeline->progress);
    pipeline->source =
        open_source(pipeline, settings->captures, settings->receiver ? ET_MANY_PASSES : passes);
    /* The commands that need one pass report on what was read, also if that was while pairing. */
    if (pipeline->source && passes == ET_ONE_PASS)
        et_signals_defer_interrupt();
    return pipeline->source && (!settings->receiver || pair(pipeline));
}

bool et_pipeline_open_output(et_pipeline *pipeline, et_output *output, const char *path)
{
    const et_settings *settings = pipeline->settings;
    size_t count = settings->captures.count;
    const char **inputs = (const char **)calloc(count + settings->receivers.count, sizeof *inputs);
    if (!inputs)
        return et_fail_memory(&pipeline->error);
    for (size_t i = 0; i < count; i++)
        inputs[i] = settings->captures.items[i];
    for (size_t i = 0; i < settings->receivers.count; i++)
        inputs[count++] = settings->receivers.items[i];
    bool ok = et_output_open(output, path, inputs, count, &pipeline->error);
    free((void *)inputs);
    return ok;
}

bool et_pipeline_open_report(et_pipeline *pipeline, et_output *output)
{
    const char *path = pipeline->settings->output;
    return et_pipeline_open_output(pipeline, output, path) &&
           et_check_report_name(path, &pipeline->error);
}

/* A time of day means nothing before the first frame has given the date. */
static void set_period(et_pipeline *pipeline)
{
    const et_source_stats *stats = et_source_statistics(pipeline->source);
    if (pipeline->has_period || stats->packets == 0)
        return;
    const et_settings *settings = pipeline->settings;
    pipeline->period = et_moments_period(&settings->from, &settings->to, stats->start);
    pipeline->has_period = true;
}

static et_read feed(et_pipeline *pipeline, et_source *source, et_analysis *analysis)
{
    et_batch batch;
    et_read result;
    while ((result = et_source_next(source, &batch, &pipeline->error)) == ET_READ_OK) {
        et_progress_update(&pipeline->progress, et_source_statistics(source));
        et_heap_advise();
        set_period(pipeline);
        if (!et_analysis_add(analysis, batch.segments, batch.count, &pipeline->error))
            return ET_READ_FAILED;
    }
    if (result == ET_READ_DAMAGED)
        note_damage(pipeline, &pipeline->error);
    if (result == ET_READ_FAILED || !et_analysis_finish(analysis, &pipeline->error))
        return ET_READ_FAILED;
    return result;
}

static et_read track(et_pipeline *pipeline, et_analysis_config config)
{
    config.max_flows = (size_t)pipeline->settings->max_flows;
    config.threads = (unsigned)pipeline->settings->threads;
    if (config.threads == 0)
        config.threads = (unsigned)et_min(et_processor_count(), USEFUL_THREADS);
    config.seed = et_fresh_seed();
    et_analysis *analysis = et_analysis_new(&config);
    if (!analysis) {
        et_fail_memory(&pipeline->error);
        return ET_READ_FAILED;
    }
    pipeline->has_read = true;
    et_read result = feed(pipeline, pipeline->source, analysis);
    et_progress_end(&pipeline->progress);
    et_analysis_free(analysis);
    return result;
}

typedef struct {
    et_pipeline *pipeline;
    const et_pass *pass;
    et_flow_warnings flow_warnings;
} running_pass;

static bool is_wanted(const running_pass *run, const et_flow *flow)
{
    const et_pass *pass = run->pass;
    return et_is_flow_chosen(run->pipeline->settings, flow) &&
           (!pass->wants_flow || pass->wants_flow(pass->context, flow->id));
}

static et_keep keep(void *context, const et_connection *connection)
{
    const running_pass *run = context;
    const et_pass *pass = run->pass;
    if (pass->wants_flow || et_settings_name_a_flow(run->pipeline->settings)) {
        et_flow flow = {0};
        et_flow_describe(&flow, connection);
        if (!is_wanted(run, &flow))
            return ET_KEEP_NOTHING;
    }
    if (pass->wants_trace && pass->wants_trace(pass->context, connection->id))
        return ET_KEEP_TRACE;
    if (!pass->forgets_records)
        return ET_KEEP_RECORDS;
    return pass->wants_detections ? ET_KEEP_DETECTIONS : ET_KEEP_TOTALS;
}

static bool pass_stretch(void *context, void **notes, const et_view *view,
                         const et_judgements *judgements, et_error *error)
{
    const et_pass *pass = ((const running_pass *)context)->pass;
    if (pass->on_view)
        pass->on_view(pass->context, view, judgements);
    return !pass->on_stretch ||
           pass->on_stretch(pass->context, notes, &view->stretch, judgements, error);
}

static bool pass_end(void *context, const et_flow *flow, et_error *error)
{
    const et_pass *pass = ((const running_pass *)context)->pass;
    return !pass->on_end || pass->on_end(flow, error);
}

static void free_notes(void *context, void *notes)
{
    ((const running_pass *)context)->pass->free_notes(notes);
}

static et_fate fate_of(void *context, uint64_t frame)
{
    const running_pass *run = context;
    return et_pairing_fate(run->pipeline->pairing, frame);
}

static bool pass_flow(void *context, et_flow *flow, et_judgements *judgements, et_error *error)
{
    running_pass *run = context;
    const et_pass *pass = run->pass;
    run->pipeline->flow_count++;
    run->pipeline->chosen_flows += et_is_flow_chosen(run->pipeline->settings, flow);
    if (!is_wanted(run, flow))
        return true;
    if (!pass->wants_trace || flow->trace.count)
        et_flow_warnings_count(&run->flow_warnings, flow->id, &flow->directions[ET_CLIENT],
                               &flow->directions[ET_SERVER], flow->ending);
    return !pass->on_flow || pass->on_flow(pass->context, flow, judgements, error);
}

static void collect_warnings(et_pipeline *pipeline, const et_flow_warnings *flow_warnings)
{
    const et_source_stats *stats = et_source_statistics(pipeline->source);
    if (pipeline->ending == ET_READ_INTERRUPTED)
        et_warnings_add(&pipeline->warnings, "interrupted",
                        "interrupted after %s; the report is partial",
                        et_text_counted(stats->packets, "packet").text);
    et_source_warning found[ET_MAX_SOURCE_WARNINGS];
    size_t count = et_source_warnings(stats, found);
    for (size_t i = 0; i < count; i++)
        et_warnings_add(&pipeline->warnings, found[i].name, "%s", found[i].message);
    et_warnings_add_flows(&pipeline->warnings, flow_warnings);
}

static bool check_chosen_flow(et_pipeline *pipeline)
{
    const et_settings *settings = pipeline->settings;
    return !et_settings_name_a_flow(settings) || pipeline->chosen_flows > 0 ||
           pipeline->ending == ET_READ_INTERRUPTED ||
           et_fail_no_such_flow(settings, pipeline->flow_count, &pipeline->error);
}

bool et_pipeline_run(et_pipeline *pipeline, const et_pass *pass)
{
    if (pipeline->has_read && !et_source_rewind(pipeline->source, &pipeline->error))
        return false;
    if (pass->survives_interrupt)
        et_signals_defer_interrupt();
    running_pass run = {.pipeline = pipeline, .pass = pass};
    et_analysis_config config = {
        .context = &run,
        .keep = keep,
        .on_stretch = pass_stretch,
        .on_end = pass_end,
        .free_notes = free_notes,
        .on_flow = pass_flow,
        .fate_of = pipeline->pairing ? fate_of : NULL,
    };
    pipeline->flow_count = pipeline->chosen_flows = 0;
    pipeline->ending = track(pipeline, config);
    if (pipeline->ending == ET_READ_FAILED ||
        (pipeline->pairing && !et_pairing_check(pipeline->pairing, &pipeline->error)))
        return false;
    if (pipeline->is_pairing_cut)
        pipeline->ending = ET_READ_INTERRUPTED;
    if (!pipeline->has_warned && !pass->is_survey) {
        collect_warnings(pipeline, &run.flow_warnings);
        pipeline->has_warned = true;
    }
    return check_chosen_flow(pipeline);
}

void et_say_warnings(const et_warnings *warnings)
{
    for (size_t i = 0; i < warnings->count; i++) {
        const et_warning *warning = &warnings->items[i];
        et_word others = {0};
        if (warning->count > 1 && !et_warning_is_of_flows(warning->code))
            others = et_text_word(" (likewise in %s)",
                                  et_text_counted(warning->count - 1, "other capture").text);
        et_say("warning: %s%s", warning->message, others.text);
    }
}

int et_pipeline_close(et_pipeline *pipeline, bool ok)
{
    et_progress_end(&pipeline->progress);
    /* Beside an error, only damage is worth a second line: it may be the cause. */
    if (ok || pipeline->is_damaged)
        et_say_warnings(&pipeline->warnings);
    if (!ok)
        et_say("%s", pipeline->error.message);
    et_source_close(pipeline->source);
    et_pairing_free(pipeline->pairing);
    if (!ok)
        return ET_EXIT_FAILED;
    return pipeline->is_damaged ? ET_EXIT_DAMAGED : ET_EXIT_DONE;
}
