#include "text.h"

#include "eifeltrace/packet/endpoint.h"
#include "listing.h"
#include "suggest.h"
#include <inttypes.h>

enum {
    TOLD_FINDINGS = 3 /* the others get a row each, so that all fits a screen */
};

static void put_bold(const et_page *page, const char *text)
{
    et_page_style(page, ET_STYLE_BOLD);
    fputs(text, page->stream);
    et_page_style(page, ET_STYLE_PLAIN);
}

/* These lines are for pasting, so they are not wrapped. */
static void put_ways_to_see(const et_page *page, const et_finding_record *finding,
                            const et_capture_record *capture)
{
    fputs("   ", page->stream);
    et_put_command(page->stream, capture, "plot --frame %" PRIu64 " -o %s.png",
                   finding->facts.worst.frame, et_trouble_name(finding->facts.kind));
    fputs("\n   Wireshark", page->stream);
    if (capture->file_count > 1 && finding->file) {
        fputs(", in ", page->stream);
        et_text_put(page->stream, finding->file);
    }
    fprintf(page->stream, ": %s\n", finding->wireshark_filter);
}

static void put_finding(const et_page *page, const et_report *report, size_t index)
{
    const et_finding_record *finding = &report->findings[index];
    const et_finding *facts = &finding->facts;
    et_page_item(page, et_text_word("%zu. ", index + 1).text, "%s", facts->text);
    if (facts->is_major && facts->next[0])
        et_page_item(page, "   ", "Next: %s", facts->next);
    if (facts->is_major || index == 0)
        put_ways_to_see(page, finding, &report->config.captures[facts->flow.capture]);
}

static void fill_other_finding(const void *context, size_t row, et_cell *cells)
{
    const et_report *report = context;
    const et_finding *facts = &report->findings[TOLD_FINDINGS + row].facts;
    et_cell_set(&cells[0], "%zu. %s", TOLD_FINDINGS + row + 1, et_trouble_name(facts->kind));
    et_cell_set(&cells[1], "%s", facts->is_major ? "major" : "minor");
    et_cell_set(&cells[2], "%s", et_text_counted(facts->flows, "flow").text);
    if (facts->elapsed > 0)
        et_cell_set(&cells[3], "%s stalled", et_text_duration(facts->elapsed).text);
    if (facts->retransmissions > 0)
        et_cell_set(&cells[4], "%s resent", et_text_count(facts->retransmissions).text);
    et_cell_set(&cells[5], "frame %" PRIu64, facts->worst.frame);
}

static void put_other_findings(const et_page *page, const et_report *report)
{
    static const et_column columns[] = {
        {0}, {0}, {.is_numeric = true}, {.is_numeric = true}, {.is_numeric = true}, {0}};
    if (report->finding_count <= TOLD_FINDINGS)
        return;
    et_page_table(page, &(et_text_table){columns, ET_COUNT(columns),
                                         report->finding_count - TOLD_FINDINGS, fill_other_finding,
                                         report, 0});
    if (report->findings[TOLD_FINDINGS].facts.is_major)
        fputs("   --json has their sentences and filters, and plot --frame draws each.\n",
              page->stream);
}

static void put_no_major(const et_page *page, const et_summary *summary)
{
    et_word resent = et_text_word("nothing was resent");
    if (summary->tally.total > 0)
        resent = et_text_word("%s of %s resent", et_text_count(summary->tally.total).text,
                              et_text_counted(summary->segments, "segment").text);
    put_bold(page, "No major trouble:");
    fprintf(page->stream, " %s, and %s stalled.\n", resent.text,
            summary->stalled > 0 ? et_text_duration(summary->stalled).text : "nothing");
}

static void put_all_clear(const et_page *page, const et_summary *summary, const et_digest *digest)
{
    et_word data = et_text_bytes(summary->bytes);
    if (summary->bytes == 0) {
        et_page_paragraph(page, "No retransmissions and no stalls, but no data was sent either.");
    } else if (digest->one_way_senders == digest->busy_senders) {
        et_page_paragraph(
            page, "No retransmissions in %s of data. Without ACKs, little else shows.", data.text);
    } else {
        put_bold(page, "Healthy.");
        fprintf(page->stream, " No retransmissions and no stalls in %s of data.\n", data.text);
    }
}

static const char *limit_of(const et_time_budget *time)
{
    et_time most = et_max(et_max(time->stalled, time->idle), time->sending);
    if (time->window_limited > most)
        return " The receiver set the pace: its buffer is too small for this RTT, or its "
               "application reads slowly.";
    if (time->idle == most)
        return " Most of the time its application had nothing to send.";
    return time->sending == most ? " The sender or the path set the pace, not the receiver." : "";
}

/* Where the time of a slow flow went, if no trouble explains it. */
static void put_largest(const et_page *page, const et_digest *digest)
{
    const et_direction_record *direction = &digest->largest.direction;
    const et_time_budget *time = &direction->time;
    et_time whole = et_time_sum(et_time_sum(et_time_sum(0, time->stalled), time->window_limited),
                                time->sending);
    whole = et_time_sum(whole, time->idle);
    if (direction->facts.bytes == 0 || (whole < ET_SECOND && time->window_limited <= whole / 2))
        return;
    et_listing parts = {0};
    et_listing_add_times(&parts, time, whole / 100);
    et_word rate = {0};
    if (time->idle < whole / 2)
        rate = et_text_word(
            ", at %s",
            et_text_rate(8 * (double)direction->facts.bytes / et_time_seconds(whole)).text);
    et_page_paragraph(page, "%s %s from %s to %s took %s%s: %s.%s",
                      digest->busy_senders > 1 ? "In the largest flow," : "The",
                      et_text_bytes(direction->facts.bytes).text,
                      et_endpoint_address(&direction->facts.endpoint).text,
                      et_endpoint_address(&digest->largest.receiver).text,
                      et_text_duration(whole).text, rate.text, et_listing_text(&parts),
                      limit_of(time));
}

void et_put_findings(const et_page *page, const et_report *report)
{
    const et_summary *summary = &report->summary;
    bool has_major = report->finding_count > 0 && report->findings[0].facts.is_major;
    fputc('\n', page->stream);
    if (summary->undiagnosed_flows > 0)
        et_page_paragraph(page,
                          "There is no diagnosis of %s from the reports of an older eifeltrace. "
                          "For findings, analyze those captures again.",
                          et_text_counted(summary->undiagnosed_flows, "flow").text);
    else if (summary->flows == 0)
        et_page_paragraph(page, "No flow falls into this part of the capture.");
    else if (report->finding_count == 0 && summary->tally.total == 0)
        put_all_clear(page, summary, &report->digest);
    else if (!has_major)
        put_no_major(page, summary);
    for (size_t i = 0; i < report->finding_count && i < TOLD_FINDINGS; i++)
        put_finding(page, report, i);
    put_other_findings(page, report);
    if (report->digest.lone_syns > 0)
        et_page_paragraph(page, "The capture shows neither an answer to %s nor a second try.",
                          et_text_counted(report->digest.lone_syns, "SYN").text);
    if (!has_major)
        put_largest(page, &report->digest);
}
