#include "format.h"

#include <stdlib.h>

static const et_format_writer *const writers[] = {
    [ET_FORMAT_TEXT] = &et_text_writer,
    [ET_FORMAT_JSON] = &et_json_writer,
    [ET_FORMAT_JSONL] = &et_jsonl_writer,
    [ET_FORMAT_CSV] = &et_csv_writer,
};

et_report *et_report_new(const et_report_config *config, et_error *error)
{
    et_report *report = calloc(1, sizeof *report);
    if (!report) {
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
    const et_format_writer *writer = writers[report->config.format];
    if (report->summary.flows == 0 && writer->begin)
        writer->begin(report);
    return writer;
}

bool et_report_add(et_report *report, const et_flow_record *flow, et_error *error)
{
    begun_writer(report)->add(report, flow);
    et_summary_add_flow(&report->summary, flow);
    if (report->config.output->is_terminal)
        et_sink_flush(&report->sink);
    return et_sink_check(&report->sink, report->config.output, error);
}

bool et_report_finish(et_report *report, const et_warnings *warnings, et_error *error)
{
    const et_format_writer *writer = begun_writer(report);
    et_summary_finish(&report->summary);
    if (writer->finish)
        writer->finish(report, warnings);
    et_sink_flush(&report->sink);
    return et_sink_check(&report->sink, report->config.output, error);
}

void et_report_free(et_report *report)
{
    if (report)
        et_digest_free(&report->digest);
    free(report);
}
