#include "receiver.h"

#include "eifeltrace/base/text.h"
#include "signals.h"

typedef struct {
    et_pairing *pairing;
    et_pair_capture capture;
} collector;

static et_keep keep_trace(void *context, const et_connection *connection)
{
    (void)context;
    (void)connection;
    return ET_KEEP_TRACE;
}

static bool collect_flow(void *context, et_flow *flow, et_judgements *judgements, et_error *error)
{
    (void)judgements;
    const collector *self = context;
    return et_pairing_collect(self->pairing, self->capture, flow, error);
}

static bool collect(et_pipeline *pipeline, et_source *source, et_pair_capture capture)
{
    et_analysis_config config = {.context = &(collector){pipeline->pairing, capture},
                                 .keep = keep_trace,
                                 .on_flow = collect_flow};
    if (et_pipeline_track(pipeline, source, config) == ET_READ_FAILED)
        return false;
    const et_source_stats *stats = et_source_statistics(source);
    et_pairing_describe(pipeline->pairing, capture, stats->start, stats->files.drops > 0);
    return true;
}

static bool collect_receiver(et_pipeline *pipeline)
{
    et_source *source =
        et_pipeline_open_source(pipeline, pipeline->settings->receivers, ET_ONE_PASS);
    bool ok = source && collect(pipeline, source, ET_PAIR_OTHER);
    et_source_warning found[ET_MAX_SOURCE_WARNINGS];
    size_t count = ok ? et_source_warnings(et_source_statistics(source), found) : 0;
    for (size_t i = 0; i < count; i++)
        et_warnings_add(&pipeline->warnings, et_text_word("receiver_%s", found[i].name).text,
                        "in the receiver's capture: %s", found[i].message);
    et_source_close(source);
    return ok;
}

static bool check_pairing(et_pipeline *pipeline)
{
    /* What was read before Ctrl-C says little about how the whole captures fit. */
    if (et_interrupted)
        return true;
    const et_settings *settings = pipeline->settings;
    const et_pair_summary *summary = et_pairing_summary(pipeline->pairing);
    const char *first = et_text_input_name(settings->captures.items[0]);
    const char *other = et_text_input_name(settings->receiver);
    if (summary->is_same_point)
        return et_fail(&pipeline->error,
                       "%s and %s show the same packets at the same place; --receiver needs a "
                       "capture from the other end",
                       first, other);
    /* A shard may hold none of the flows that the captures share. */
    if (summary->paired_flows == 0 && settings->shard_count == 0)
        return et_fail(&pipeline->error,
                       "%s and %s share no flow%s; --receiver needs the same traffic, captured at "
                       "the other end at the same time",
                       first, other, settings->filter ? " that passes the filter in both" : "");
    if (summary->is_reversed)
        et_warnings_add(&pipeline->warnings, "reversed",
                        "the captures seem to be the wrong way round: %s was taken where the data "
                        "arrives, so it lacks the lost packets; swap it with %s to see them all",
                        first, other);
    uint64_t unpaired = summary->unpaired_flows[ET_PAIR_FIRST];
    if (unpaired > 0)
        et_warnings_add(&pipeline->warnings, "unpaired",
                        "%s has no match for %s of %s; the verdicts there rest on one capture",
                        other, et_text_counted(unpaired, "flow").text, first);
    return true;
}

bool et_pipeline_pair(et_pipeline *pipeline)
{
    pipeline->pairing = et_pairing_new();
    if (!pipeline->pairing)
        return et_fail_memory(&pipeline->error);
    return collect_receiver(pipeline) && collect(pipeline, pipeline->source, ET_PAIR_FIRST) &&
           et_pairing_match(pipeline->pairing, &pipeline->error) && check_pairing(pipeline);
}
