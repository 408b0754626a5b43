/* The summary for people: answers first, details after. */
#include "text.h"

#include "../format.h"
#include "listing.h"
#include <inttypes.h>

static void put_source(const et_page *page, const et_summary *summary)
{
    const et_capture_record *capture = &summary->captures[0];
    if (summary->capture_count > 1) {
        fputs(et_text_counted(summary->capture_count, "capture").text, page->stream);
        return;
    }
    et_text_put(page->stream, et_text_input_name(capture->files[0]));
    if (capture->file_count > 1)
        fprintf(page->stream, " and %s",
                et_text_counted(capture->file_count - 1, "more file").text);
}

static void put_pairing(const et_page *page, const et_capture_record *capture)
{
    fputs("Paired with ", page->stream);
    et_text_put(page->stream, capture->receiver);
    fprintf(page->stream, ": %s of %s found at both ends.\n",
            et_text_count(capture->pairing.paired_flows).text,
            et_text_counted(capture->flows, "flow").text);
    const et_clock *clock = &capture->pairing.clock;
    et_time apart = et_max(clock->wall_offset, -clock->wall_offset);
    if (clock->is_two_way && apart > clock->uncertainty)
        fprintf(page->stream, "Its clock is %s %s, give or take %s.\n",
                et_text_duration(apart).text, clock->wall_offset > 0 ? "ahead" : "behind",
                et_text_duration(clock->uncertainty).text);
}

static void put_scope(const et_page *page, const et_capture_record *capture)
{
    if (capture->has_pairing && capture->receiver)
        put_pairing(page, capture);
    if (capture->file_count == 2 && !capture->receiver)
        et_page_paragraph(page, "The two were read as pieces of one capture. If they are from the "
                                "two ends, the results are wrong: name one with --receiver.");
    if (capture->has_only_flow)
        et_page_paragraph(page, "What follows covers flow %" PRIu64 " only.", capture->only_flow);
    if (capture->has_shard)
        et_page_paragraph(page,
                          "This is shard %" PRIu32 " of %" PRIu32 ", which numbers its flows by "
                          "itself. 'eifeltrace merge' joins shards written with --format jsonl.",
                          capture->shard.index, capture->shard.count);
}

static void put_heading(const et_page *page, const et_summary *summary)
{
    uint64_t flows = 0;
    bool is_interrupted = false;
    for (size_t i = 0; i < summary->capture_count; i++) {
        flows += summary->captures[i].flows;
        is_interrupted |= summary->captures[i].reading == ET_READING_INTERRUPTED;
    }
    et_page_style(page, ET_STYLE_BOLD);
    put_source(page, summary);
    et_page_style(page, ET_STYLE_PLAIN);
    fprintf(
        page->stream, ": %s, %s, %s\n", et_text_counted(summary->traffic.packets, "packet").text,
        et_text_duration(summary->traffic.duration).text, et_text_counted(flows, "TCP flow").text);
    if (summary->is_partial)
        et_page_paragraph(page, "PARTIAL: %s.",
                          is_interrupted ? "this covers only what came before the interruption"
                                         : "this lacks all that follows the damage in a file");
    if (summary->capture_count == 1)
        put_scope(page, &summary->captures[0]);
}

static void list_skipped(et_listing *listing, const et_traffic *traffic)
{
    for (et_skip skip = ET_SKIP_NONE + 1; skip < ET_SKIP_COUNT; skip++)
        et_listing_add_count(listing, traffic->skipped[skip], et_skip_words(skip),
                             et_skip_words(skip));
}

static void put_no_tcp(const et_page *page, const et_traffic *traffic)
{
    et_listing held = {0};
    list_skipped(&held, traffic);
    fputc('\n', page->stream);
    if (traffic->packets == 0)
        et_page_paragraph(page, "There are no packets to analyze.");
    else if (traffic->skipped[ET_SKIP_FILTERED] == traffic->packets)
        et_page_paragraph(page, "No packet matches the filter.");
    else
        et_page_paragraph(page, "There is no TCP to analyze. The packets are: %s.",
                          et_listing_text(&held));
}

static void put_left_out(const et_page *page, const et_summary *summary)
{
    et_listing alike = {0};
    et_listing_add_count(&alike, summary->late_originals, "original seen out of order",
                         "originals seen out of order");
    et_listing_add_count(&alike, summary->network_copies, "copy made by the network",
                         "copies made by the network");
    et_listing_add_count(&alike, summary->capture_copies, "packet recorded twice",
                         "packets recorded twice");
    et_listing_add_count(&alike, summary->keep_alives, "keep-alive", "keep-alives");
    et_listing_add_count(&alike, summary->window_probes, "zero-window probe", "zero-window probes");
    et_listing skipped = {0};
    list_skipped(&skipped, &summary->traffic);
    if (alike.count + skipped.count > 0)
        fputc('\n', page->stream);
    if (alike.count > 0)
        et_page_paragraph(page, "Not counted as retransmissions: %s.", et_listing_text(&alike));
    if (skipped.count > 0)
        et_page_paragraph(page, "Packets skipped: %s.", et_listing_text(&skipped));
}

/* The details follow the summary, by which time the flow is gone. */
static bool keep_details(et_report *report, const et_flow_record *flow)
{
    size_t size;
    et_page page = {open_memstream(&report->digest.details, &size), report->config.uses_colour};
    if (!page.stream)
        return false;
    et_put_details(&page, flow);
    bool has_failed = ferror(page.stream);
    return fclose(page.stream) == 0 && !has_failed;
}

static void add(et_report *report, const et_flow_record *flow)
{
    et_digest_add(&report->digest, flow);
    const et_report_config *config = &report->config;
    if (config->capture_count == 1 && config->captures[0].has_only_flow && !report->digest.details)
        report->sink.is_out_of_memory = !keep_details(report, flow);
}

/* Warnings are no part of the text: they go to standard error. */
static void finish(et_report *report, const et_warnings *warnings)
{
    (void)warnings;
    const et_summary *summary = &report->summary;
    const et_page page = {report->config.output->stream, report->config.uses_colour};
    put_heading(&page, summary);
    if (summary->traffic.tcp_packets == 0) {
        put_no_tcp(&page, &summary->traffic);
        return;
    }
    et_put_answers(&page, summary, &report->digest);
    et_put_worst(&page, summary, &report->digest);
    if (report->digest.details)
        fputs(report->digest.details, page.stream);
    put_left_out(&page, summary);
}

const et_format_writer et_text_writer = {.add = add, .finish = finish};
