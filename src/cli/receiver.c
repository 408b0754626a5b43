#include "receiver.h"

#include "heap.h"
#include "signals.h"

#include "eifeltrace/base/seed.h"
#include "eifeltrace/base/text.h"

static bool read_batch(void *context, et_pair_capture capture, et_pair_batch *batch,
                       et_error *error)
{
    et_receiver_pass *pass = context;
    et_batch next = {0};
    const et_read result = et_source_next(pass->sources[capture], &next, error);
    const et_source_stats *stats = et_source_statistics(pass->sources[capture]);
    /* The other capture's progress shows only while it is waited for. */
    if (capture == ET_PAIR_FIRST || (result == ET_READ_OK && next.count == 0))
        et_progress_update(pass->progress, stats);
    et_heap_advise();
    if (result == ET_READ_DAMAGED && !pass->is_damaged) {
        pass->is_damaged = true;
        pass->damage = *error;
    }
    *batch = (et_pair_batch){.segments = next.segments,
                             .count = next.count,
                             .start = stats->start,
                             .is_last = result != ET_READ_OK,
                             .has_drops = stats->files.drops > 0};
    return result != ET_READ_FAILED;
}

static void warn_of_other_capture(const et_receiver_pass *pass)
{
    et_source_warning found[ET_MAX_SOURCE_WARNINGS];
    size_t count = et_source_warnings(et_source_statistics(pass->sources[ET_PAIR_OTHER]), found);
    for (size_t i = 0; i < count; i++)
        et_warnings_add(pass->warnings, et_text_word("receiver_%s", found[i].name).text,
                        "in the receiver's capture: %s", found[i].message);
}

static bool check_fit(const et_receiver_pass *pass, const et_pair_summary *summary, et_error *error)
{
    /* What was read before Ctrl-C says little about how the whole captures fit. */
    if (et_interrupted)
        return true;
    const et_settings *settings = pass->settings;
    const char *first = et_text_input_name(settings->captures.items[0]);
    const char *other = et_text_input_name(settings->receiver);
    if (summary->is_same_point)
        return et_fail(error,
                       "%s and %s show the same packets at the same place; --receiver needs a "
                       "capture from the other end",
                       first, other);
    if (summary->paired_flows == 0)
        return et_fail(error,
                       "%s and %s share no flow%s; --receiver needs the same traffic, captured at "
                       "the other end at the same time",
                       first, other, settings->filter ? " that passes the filter in both" : "");
    if (summary->is_reversed)
        et_warnings_add(pass->warnings, "reversed",
                        "the captures seem to be the wrong way round: %s was taken where the data "
                        "arrives, so it lacks the lost packets; swap it with %s to see them all",
                        first, other);
    uint64_t unpaired = summary->unpaired_flows[ET_PAIR_FIRST];
    if (unpaired > 0)
        et_warnings_add(pass->warnings, "unpaired",
                        "%s has no match for %s of %s; the verdicts there rest on one capture",
                        other, et_text_counted(unpaired, "flow").text, first);
    return true;
}

et_pairing *et_receiver_pair(et_receiver_pass *pass, et_error *error)
{
    const et_pair_config config = {.context = pass,
                                   .read = read_batch,
                                   .max_flows = (size_t)pass->settings->max_flows,
                                   .seed = et_fresh_seed(),
                                   .keeps_traces = pass->settings->shows_both_ends};
    et_pairing *pairing = et_pair_captures(&config, error);
    et_progress_end(pass->progress);
    if (!pairing)
        return NULL;
    warn_of_other_capture(pass);
    if (check_fit(pass, et_pairing_summary(pairing), error))
        return pairing;
    et_pairing_free(pairing);
    return NULL;
}
