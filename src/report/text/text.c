/* The summary for people: answers first, details after. */
#include "text.h"

enum {
    SHOWN_SENDERS = 5
};

/* The details follow the summary, by which time the flow is gone. */
static bool keep_details(et_report *report, const et_flow_record *flow)
{
    size_t size;
    et_page page = {.stream = open_memstream(&report->digest.details, &size),
                    .uses_colour = report->config.uses_colour};
    if (!page.stream)
        return false;
    et_put_details(&page, flow, report->config.captures);
    bool has_failed = ferror(page.stream);
    return fclose(page.stream) == 0 && !has_failed;
}

static void add(et_report *report, const et_flow_record *flow)
{
    et_digest_add(&report->digest, flow, SHOWN_SENDERS);
    if (et_report_names_a_flow(&report->config) && report->summary.flows == 0)
        report->sink.is_out_of_memory = !keep_details(report, flow);
}

void et_put_conclusion(const et_page *page, const et_report *report)
{
    const et_summary *summary = &report->summary;
    et_put_heading(page, summary);
    if (summary->traffic.tcp_packets == 0) {
        et_put_no_tcp(page, &summary->traffic);
        return;
    }
    et_put_findings(page, report);
    et_put_counts(page, summary, &report->digest);
}

/* Warnings are no part of the text: they go to standard error. */
static void finish(et_report *report, const et_warnings *warnings)
{
    (void)warnings;
    const et_summary *summary = &report->summary;
    const et_page page = {.stream = report->config.output->stream,
                          .uses_colour = report->config.uses_colour};
    et_put_conclusion(&page, report);
    if (summary->traffic.tcp_packets == 0)
        return;
    bool has_details = report->digest.details && summary->flows == 1;
    if (report->groups)
        et_put_groups(&page, report);
    else if (!has_details)
        et_put_senders(&page, report);
    if (has_details)
        fputs(report->digest.details, page.stream);
}

const et_format_writer et_text_writer = {.add = add, .finish = finish};
