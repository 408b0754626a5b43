/* How far the capture can be trusted, and how to make the page again. */
#include "../text/listing.h"
#include "../text/suggest.h"
#include "sections.h"

#include <inttypes.h>

enum {
    NAMED_REPORTS = 8
};

static void put_vantage(et_markup *out, const et_html_notes *notes)
{
    static const char *const places[] = {
        [ET_VANTAGE_UNKNOWN] = "not evident",
        [ET_VANTAGE_SENDER] = "at the sender",
        [ET_VANTAGE_MIDDLE] = "on the path",
        [ET_VANTAGE_RECEIVER] = "at the receiver",
    };
    et_listing found = {0};
    for (size_t i = 1; i <= ET_COUNT(places); i++) {
        size_t place = i % ET_COUNT(places);
        if (notes->vantages[place] > 0)
            et_listing_add(&found,
                           et_text_word("%s for %s", places[place],
                                        et_text_counted(notes->vantages[place], "direction").text)
                               .text);
    }
    et_markup_define(out, "Vantage point",
                     found.count > 0 ? et_listing_text(&found) : "not evident");
}

static void put_recording(et_markup *out, const et_report *report)
{
    if (!report->config.html.source) {
        et_markup_define(out, "Drops, snap length",
                         "Stored reports tell of these only by warnings.");
        return;
    }
    const et_source_stats *source = &report->html.source;
    et_markup_define(out, "Drops",
                     source->files.drops > 0
                         ? et_text_word("%s, says the capture",
                                        et_text_counted(source->files.drops, "packet").text)
                               .text
                         : "the file records none");
    et_word length = et_text_word("no packet was cut short");
    if (source->files.cut_to > 0)
        length = et_text_word("packets were cut to %s",
                              et_text_counted(source->files.cut_to, "byte").text);
    et_markup_put(out, "<dt>Snap length</dt><dd>%s", length.text);
    if (source->cut_options > 0)
        et_markup_put(out, ", which hides TCP options in %s",
                      et_text_counted(source->cut_options, "segment").text);
    et_markup_put(out, "</dd>\n");
}

static void put_set_aside(et_markup *out, const et_summary *summary)
{
    et_listing alike = {0};
    et_listing_add_look_alikes(&alike, summary);
    et_markup_define(out, "Look-alikes set aside",
                     alike.count > 0 ? et_listing_text(&alike) : "none");
    et_listing skipped = {0};
    et_listing_add_skipped(&skipped, &summary->traffic);
    et_markup_define(out, "Packets skipped",
                     skipped.count > 0 ? et_listing_text(&skipped) : "none");
}

static void write_merge(FILE *stream, const et_html_config *html, const char *by)
{
    fprintf(stream, "eifeltrace merge --format html%s", by);
    for (size_t i = 0; i < html->report_count && i < NAMED_REPORTS; i++) {
        fputc(' ', stream);
        et_text_put_quoted(stream, html->reports[i]);
    }
    if (html->report_count > NAMED_REPORTS)
        fprintf(stream, " # and %zu more", html->report_count - NAMED_REPORTS);
}

static et_word time_option(const char *name, bool is_given, et_time time)
{
    return is_given ? et_text_word(" --%s %.15g", name, et_time_seconds(et_max(0, time)))
                    : (et_word){0};
}

static void write_analyze(FILE *stream, const et_capture_record *capture, const char *by)
{
    et_word flows = {0};
    if (capture->has_only_flow)
        flows = et_text_word(" --flow %" PRIu64, capture->only_flow);
    else if (capture->only_endpoint)
        flows = et_text_word(" --flow '%s'", capture->only_endpoint);
    else if (capture->has_shard)
        flows = et_text_word(" --shard %" PRIu32 "/%" PRIu32, capture->shard.index,
                             capture->shard.count);
    et_put_command(stream, capture, "--format html%s%s%s%s", by, flows.text,
                   time_option("from", capture->has_from, capture->period.from).text,
                   time_option("to", capture->has_to, capture->period.to).text);
}

/* Only what decides the content, so that another -o or --threads gives the same page. */
static void put_command(et_markup *out, const et_report_config *config)
{
    et_word by = {0};
    if (config->grouping != ET_BY_NOTHING)
        by = et_text_word(" --by %s", et_grouping_name(config->grouping));
    et_draft draft;
    if (!et_draft_open(&draft, out))
        return;
    if (config->html.report_count > 0)
        write_merge(draft.stream, &config->html, by.text);
    else
        write_analyze(draft.stream, config->captures, by.text);
    et_markup_put(out, "<dt>Command</dt><dd><code>");
    et_draft_close(&draft, out, et_markup_text);
    et_markup_put(out, "</code></dd>\n");
}

void et_html_put_quality(et_markup *out, const et_report *report, const et_warnings *warnings)
{
    put_vantage(out, &report->html);
    put_recording(out, report);
    put_set_aside(out, &report->summary);
    for (size_t i = 0; i < warnings->count; i++)
        et_markup_define(out, "Warning", warnings->items[i].message);
    put_command(out, &report->config);
    et_markup_define(out, "Version", PACKAGE_STRING);
}
