#include "format.h"

#include <stdlib.h>

struct et_timers_report {
    et_timers_config config;
    et_survey survey;
    bool has_senders;
    et_worst_senders worst; /* for the text */
    et_sink sink;           /* for JSON */
};

et_timers_report *et_timers_report_new(const et_timers_config *config, et_error *error)
{
    et_timers_report *report = calloc(1, sizeof *report);
    if (!report) {
        et_fail_memory(error);
        return NULL;
    }
    report->config = *config;
    report->survey = (et_survey){.options = config->options, .sync_window = config->sync_window};
    report->sink.stream = config->output->stream;
    return report;
}

bool et_timers_report_add(et_timers_report *report, const et_flow *flow, et_watch *watch,
                          et_error *error)
{
    et_flow_timing timing;
    if (!et_survey_add(&report->survey, flow, watch, &timing, error))
        return false;
    for (size_t i = 0; i < timing.count; i++) {
        if (report->config.is_json)
            et_timers_json_add(&report->sink, &timing.items[i], !report->has_senders);
        else if (!timing.items[i].is_aside)
            et_worst_senders_add(&report->worst, &timing.items[i]);
        report->has_senders = true;
    }
    return et_sink_check(&report->sink, report->config.output, error);
}

bool et_timers_report_finish(et_timers_report *report, const et_warnings *warnings, et_error *error)
{
    const et_timers_config *config = &report->config;
    et_survey_finish(&report->survey);
    if (config->is_json)
        et_timers_json_finish(&report->sink, &report->survey, warnings, !report->has_senders);
    else
        et_timers_put_text(
            &(et_page){.stream = config->output->stream, .uses_colour = config->uses_colour},
            &report->survey, &report->worst);
    et_sink_flush(&report->sink);
    return et_sink_check(&report->sink, config->output, error);
}

void et_timers_report_free(et_timers_report *report)
{
    if (report)
        et_survey_free(&report->survey);
    free(report);
}
