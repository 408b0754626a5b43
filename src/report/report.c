#include "format.h"

#include <stdlib.h>

static const et_format_writer *const writers[] = {
    [ET_FORMAT_TEXT] = &et_text_writer,   [ET_FORMAT_JSON] = &et_json_writer,
    [ET_FORMAT_JSONL] = &et_jsonl_writer, [ET_FORMAT_CSV] = &et_csv_writer,
    [ET_FORMAT_HTML] = &et_html_writer,
};

static const et_format_writer *writer_of(const et_report_config *config)
{
    bool lists_groups = config->format == ET_FORMAT_CSV && config->grouping != ET_BY_NOTHING;
    return lists_groups ? &et_csv_group_writer : writers[config->format];
}

bool et_report_needs_records(const et_report_config *config)
{
    const et_format_writer *writer = writer_of(config);
    if (config->grouping == ET_BY_TIME)
        return true;
    return writer == &et_text_writer ? et_report_names_a_flow(config) : writer->add != NULL;
}

et_report *et_report_new(const et_report_config *config, et_error *error)
{
    et_report *report = calloc(1, sizeof *report);
    if (report) {
        report->joiner = et_joiner_new();
        report->groups = config->grouping ? et_groups_new(config->grouping) : NULL;
    }
    if (!report || !report->joiner || (config->grouping && !report->groups)) {
        et_report_free(report);
        et_fail_memory(error);
        return NULL;
    }
    report->config = *config;
    report->summary.captures = config->captures;
    report->summary.capture_count = config->capture_count;
    report->sink.stream = config->output->stream;
    return report;
}

static const et_format_writer *begun_writer(et_report *report)
{
    const et_format_writer *writer = writer_of(&report->config);
    if (report->summary.flows == 0 && writer->begin)
        writer->begin(report);
    return writer;
}

static bool join_diagnosis(et_report *report, const et_flow_record *flow, et_error *error)
{
    if (flow->diagnosis.shares.count == 0)
        return true;
    const et_flow_identity identity = {
        .id = flow->id,
        .first_frame = flow->first_frame,
        .origin = report->config.captures[flow->capture].traffic.start,
        .endpoints = {flow->directions[ET_CLIENT].facts.endpoint,
                      flow->directions[ET_SERVER].facts.endpoint},
        .capture = (uint32_t)flow->capture,
        .network = flow->network,
    };
    return et_joiner_add(report->joiner, &identity, &flow->diagnosis, error);
}

bool et_report_add(et_report *report, const et_flow_record *flow, et_error *error)
{
    const et_capture_record *capture = &report->config.captures[flow->capture];
    /* A shard keeps them, since merge counts the flows to number them. */
    if (!capture->has_shard &&
        !et_period_overlaps(et_capture_period(capture), flow->start_time, flow->end_time))
        return true;
    if (!join_diagnosis(report, flow, error))
        return false;
    if (report->groups && !et_groups_add(report->groups, flow, capture))
        return et_fail_memory(error);
    const et_format_writer *writer = begun_writer(report);
    if (writer->add)
        writer->add(report, flow);
    et_summary_add_flow(&report->summary, flow);
    if (!writer->add)
        return true;
    if (report->config.output->is_terminal)
        et_sink_flush(&report->sink);
    return et_sink_check(&report->sink, report->config.output, error);
}

static void conclude(et_report *report, et_warnings *warnings)
{
    et_findings findings;
    et_joiner_findings(report->joiner, &findings);
    report->finding_count = findings.count;
    for (size_t i = 0; i < findings.count; i++)
        et_finding_record_init(&report->findings[i], &findings.items[i],
                               &report->config.captures[findings.items[i].flow.capture]);
    if (report->summary.undiagnosed_flows > 0)
        et_warnings_add(warnings, "no_diagnosis",
                        "the reports of an older eifeltrace hold no diagnosis, so the findings "
                        "lack %s; analyze those captures again",
                        et_text_counted(report->summary.undiagnosed_flows, "flow").text);
    if (findings.is_elapsed_rough || findings.is_pooling_cut)
        et_warnings_add(warnings, "findings_cut",
                        "there was too much trouble to keep all of it in view, so %s; narrow the "
                        "capture with --filter",
                        findings.is_elapsed_rough ? "the findings' elapsed times are estimates"
                                                  : "some flows' pattern of loss was judged alone");
    if (report->groups)
        et_groups_finish(report->groups, warnings);
}

bool et_report_finish(et_report *report, et_warnings *warnings, et_error *error)
{
    const et_format_writer *writer = begun_writer(report);
    et_summary_finish(&report->summary);
    conclude(report, warnings);
    if (writer->prepare && !writer->prepare(report, error))
        return false;
    if (writer->finish)
        writer->finish(report, warnings);
    et_sink_flush(&report->sink);
    return et_sink_check(&report->sink, report->config.output, error);
}

void et_report_free(et_report *report)
{
    if (!report)
        return;
    if (writer_of(&report->config)->release)
        writer_of(&report->config)->release(report);
    et_digest_free(&report->digest);
    et_joiner_free(report->joiner);
    et_groups_free(report->groups);
    free(report);
}
