#include "format.h"
#include "pipeline.h"
#include "timer_options.h"

#include "eifeltrace/base/text.h"
#include "eifeltrace/report/timers.h"

typedef struct {
    et_timers_config config;
    et_survey trial; /* of the pass that fits the minimum RTO */
    et_timers_report *report;
} surveyor;

static bool add_stretch(void *context, void **notes, const et_flow *stretch,
                        const et_judgements *judgements, et_error *error)
{
    const surveyor *self = context;
    et_watch *watch = *notes;
    bool ok = et_watch_feed(&watch, &self->config.options, stretch, judgements, error);
    *notes = watch;
    return ok;
}

static void free_watch(void *notes)
{
    et_watch_free(notes);
}

static bool add_flow(void *context, et_flow *flow, const et_judgements *judgements, et_error *error)
{
    (void)judgements;
    surveyor *self = context;
    et_flow_timing timing;
    return self->report ? et_timers_report_add(self->report, flow, flow->notes, error)
                        : et_survey_add(&self->trial, flow, flow->notes, &timing, error);
}

static bool read_flows(et_pipeline *pipeline, surveyor *self)
{
    const et_pass pass = {.context = self,
                          .on_flow = add_flow,
                          .on_stretch = add_stretch,
                          .free_notes = free_watch,
                          .forgets_records = true,
                          .survives_interrupt = self->report != NULL,
                          .is_survey = !self->report};
    return et_pipeline_run(pipeline, &pass);
}

static bool fit_min_rto(et_pipeline *pipeline, surveyor *self)
{
    et_timer_options *options = &self->config.options;
    bool ok = read_flows(pipeline, self);
    if (ok && self->trial.first_rtos.spread.count == 0)
        et_say("no timeout to fit --min-rto to; it stays %s",
               et_text_duration(options->min_rto).text);
    options->min_rto = et_fit_min_rto(&self->trial.first_rtos, options->min_rto);
    et_survey_free(&self->trial);
    return ok;
}

static bool write_report(et_pipeline *pipeline, et_timers_config config)
{
    config.uses_colour = et_wants_colour(config.output);
    if (config.is_json && config.output->is_terminal)
        pipeline->progress.is_enabled = false;
    surveyor self = {.config = config};
    if (config.options.fits_min_rto && !fit_min_rto(pipeline, &self))
        return false;
    self.report = et_timers_report_new(&self.config, &pipeline->error);
    bool ok = self.report && read_flows(pipeline, &self) &&
              et_timers_report_finish(self.report, &pipeline->warnings, &pipeline->error);
    et_timers_report_free(self.report);
    return ok;
}

static int run(int argc, char **argv)
{
    et_settings settings = {0};
    et_format_choice choice = {0};
    et_output output = {0};
    et_timers_config config = {
        .output = &output, .options = ET_TIMER_DEFAULTS, .sync_window = ET_DEFAULT_SYNC_WINDOW};
    et_option format_option = et_option_format(&choice);
    format_option.help = "text or json (default: as -o ends, or text)";
    const et_option options[] = {
        et_option_min_rto(&config.options),
        et_option_granularity(&config.options),
        et_option_timer_seed(&config.options),
        et_option_sync_window(&config.sync_window),
        format_option,
        et_option_json(&choice),
        et_option_output(&settings, "write the report to FILE"),
        et_option_flow(&settings, "only this flow: N or ADDRESS:PORT"),
        ET_READING_OPTIONS(&settings),
    };
    et_settings_parse(&settings, &et_timers_command, options, ET_COUNT(options), argc, argv);
    et_format format = et_format_chosen(&choice, &et_timers_command, settings.output);
    if (format != ET_FORMAT_TEXT && format != ET_FORMAT_JSON)
        et_exit_usage(
            &et_timers_command,
            "timers writes text or JSON: give --format text or json, and no other ending to -o");
    config.is_json = format == ET_FORMAT_JSON;

    et_pipeline pipeline;
    bool ok = et_pipeline_open(&pipeline, &settings,
                               config.options.fits_min_rto ? ET_MANY_PASSES : ET_ONE_PASS) &&
              et_pipeline_open_report(&pipeline, &output) && write_report(&pipeline, config) &&
              et_output_commit(&output, &pipeline.error);
    et_output_discard(&output);
    return et_pipeline_close(&pipeline, ok);
}

const et_command et_timers_command = {
    .name = "timers",
    .summary = "replay retransmission timers over the captured RTTs",
    .usage = "[OPTIONS] CAPTURE...",
    .description = "Estimates when the standard timer (RFC 6298) and WB-RTO would have fired, and\n"
                   "how much sudden delay each flow can take. Needs a capture from the sender.\n",
    .examples = "  eifeltrace timers upload.pcap\n"
                "  eifeltrace timers --flow 0 --min-rto auto --json upload.pcap\n",
    .run = run,
};
