#include "format.h"
#include "pipeline.h"

#include "eifeltrace/report/timers.h"

static bool wants_every_trace(void *context, uint64_t flow_id)
{
    (void)context;
    (void)flow_id;
    return true;
}

static bool add_flow(void *report, et_flow *flow, const et_judgements *judgements, et_error *error)
{
    return et_timers_report_add(report, flow, judgements, error);
}

static bool write_report(et_pipeline *pipeline, et_timers_config config)
{
    config.uses_colour = et_wants_colour(config.output);
    if (config.is_json && config.output->is_terminal)
        pipeline->progress.is_enabled = false;
    et_timers_report *report = et_timers_report_new(&config, &pipeline->error);
    const et_pass pass = {report, add_flow, wants_every_trace, .survives_interrupt = true};
    bool ok = report && et_pipeline_run(pipeline, &pass) &&
              et_timers_report_finish(report, &pipeline->warnings, &pipeline->error);
    et_timers_report_free(report);
    return ok;
}

static int run(int argc, char **argv)
{
    et_settings settings = {0};
    et_format_choice choice = {0};
    et_output output = {0};
    et_timers_config config = {
        .output = &output, .options = ET_TIMER_DEFAULTS, .sync_window = ET_DEFAULT_SYNC_WINDOW};
    const double longest = et_time_seconds(ET_MAX_RTO);
    const et_option options[] = {
        {"min-rto", "TIME", "the least RTO of RFC 6298 (default: 1s)",
         .duration = &config.options.min_rto, .max = longest},
        {"granularity", "TIME", "its clock's tick (default: 1ms)",
         .duration = &config.options.granularity, .max = longest},
        {"seed", "N", "for WB-RTO's random choices (default: 1)", .count = &config.options.seed},
        {"sync-window", "TIME", "timeouts this close are synchronized (default: 10ms)",
         .duration = &config.sync_window, .max = longest},
        et_option_json(&choice),
        et_option_output(&settings, "write the report to FILE"),
        et_option_flow(&settings, "only flow N"),
        et_option_receiver(&settings),
        et_option_filter(&settings),
        et_option_split_vlans(&settings),
        et_option_tunnel_port(&settings),
        et_option_max_flows(&settings),
    };
    et_settings_parse(&settings, &et_timers_command, options, ET_COUNT(options), argc, argv);
    et_format format = et_format_chosen(&choice, &et_timers_command, settings.output);
    if (format != ET_FORMAT_TEXT && format != ET_FORMAT_JSON)
        et_exit_usage(&et_timers_command,
                      "timers writes text or JSON; end the output's name in .txt or .json");
    config.is_json = format == ET_FORMAT_JSON;

    et_pipeline pipeline;
    bool ok = et_pipeline_open(&pipeline, &settings, ET_ONE_PASS) &&
              et_pipeline_open_report(&pipeline, &output) && write_report(&pipeline, config) &&
              et_output_commit(&output, &pipeline.error);
    et_output_discard(&output);
    return et_pipeline_close(&pipeline, ok);
}

const et_command et_timers_command = {
    .name = "timers",
    .summary = "replay retransmission timers over the captured round trips",
    .usage = "[OPTIONS] CAPTURE...",
    .description = "Estimates when the standard timer (RFC 6298) and WB-RTO would have fired, and\n"
                   "how much sudden delay each flow can take. Needs a capture from the sender.\n",
    .examples = "  eifeltrace timers upload.pcap\n"
                "  eifeltrace timers --flow 0 --min-rto 200ms --json upload.pcap\n",
    .run = run,
};
