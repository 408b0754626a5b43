#include "format.h"
#include "pipeline.h"

typedef struct {
    et_pipeline pipeline;
    et_output output;
    et_capture_record capture;
    et_report *report;
} analysis;

static et_capture_record describe_settings(const et_settings *settings)
{
    return (et_capture_record){
        .files = settings->captures.items,
        .file_count = settings->captures.count,
        .receiver = settings->receiver,
        .receivers = settings->receivers.items,
        .receiver_count = settings->receivers.count,
        .filter = settings->filter,
        .split_vlans = settings->decoding.split_vlans,
        .tunnel_ports = settings->tunnel_ports[0] ? settings->tunnel_ports : NULL,
        .tunnel_port_count = settings->decoding.tunnel_port_count,
        .max_flows = settings->max_flows,
        .only_flow = settings->flow,
        .has_only_flow = settings->has_flow,
        .shard = {settings->shard, settings->shard_count},
        .has_shard = settings->shard_count > 0,
    };
}

/* CSV rows need them while the pass goes on. */
static void describe_pieces(et_capture_record *capture, const et_pipeline *pipeline)
{
    const et_reader_stats *files = &et_source_statistics(pipeline->source)->files;
    if (capture->file_count > 1) {
        capture->pieces = files->pieces;
        capture->piece_count = files->piece_count;
    }
}

static void describe_pass(et_capture_record *capture, const et_pipeline *pipeline)
{
    const et_source_stats *stats = et_source_statistics(pipeline->source);
    capture->traffic = (et_traffic){
        .start = stats->start,
        .has_start = stats->packets > 0,
        .duration = stats->duration,
        .packets = stats->packets,
        .tcp_packets = stats->tcp_packets,
    };
    for (size_t i = 0; i < ET_SKIP_COUNT; i++)
        capture->traffic.skipped[i] = stats->skipped[i];
    if (pipeline->ending == ET_READ_INTERRUPTED)
        capture->reading = ET_READING_INTERRUPTED;
    else if (pipeline->is_damaged)
        capture->reading = ET_READING_DAMAGED;
    capture->fingerprint = stats->fingerprint >> 16; /* JSON readers use doubles */
    describe_pieces(capture, pipeline);
    capture->flows = pipeline->flow_count;
    capture->has_pairing = pipeline->pairing != NULL;
    if (pipeline->pairing)
        capture->pairing = *et_pairing_summary(pipeline->pairing);
}

static bool report_flow(void *context, et_flow *flow, const et_judgements *judgements,
                        et_error *error)
{
    analysis *self = context;
    const et_judged_flow judged = {flow, judgements, self->pipeline.pairing};
    et_flow_record record;
    et_flow_record_init(&record, &judged);
    describe_pieces(&self->capture, &self->pipeline);
    return et_report_add(self->report, &record, error);
}

static bool write_report(analysis *self, et_format format)
{
    et_pipeline *pipeline = &self->pipeline;
    const et_report_config config = {format, &self->output, et_wants_colour(&self->output),
                                     &self->capture, 1};
    self->report = et_report_new(&config, &pipeline->error);
    /* The bar would tear the lines of a report that streams to the same terminal. */
    if (format != ET_FORMAT_TEXT && self->output.is_terminal)
        pipeline->progress.is_enabled = false;
    const et_pass pass = {.context = self, .on_flow = report_flow, .survives_interrupt = true};
    if (!self->report || !et_pipeline_run(pipeline, &pass))
        return false;
    describe_pass(&self->capture, pipeline);
    return et_report_finish(self->report, &pipeline->warnings, &pipeline->error);
}

static int run(int argc, char **argv)
{
    et_settings settings = {0};
    et_format_choice choice = {0};
    const et_option options[] = {
        ET_REPORT_OPTIONS(&choice, &settings),
        et_option_flow(&settings, "only flow N, with each episode and retransmission"),
        et_option_receiver(&settings),
        et_option_filter(&settings),
        et_option_split_vlans(&settings),
        et_option_tunnel_port(&settings),
        et_option_max_flows(&settings),
        et_option_shard(&settings),
    };
    et_settings_parse(&settings, &et_analyze_command, options, ET_COUNT(options), argc, argv);
    et_format format = et_format_chosen(&choice, &et_analyze_command, settings.output);

    analysis self = {.capture = describe_settings(&settings)};
    bool ok = et_pipeline_open(&self.pipeline, &settings, ET_ONE_PASS) &&
              et_pipeline_open_report(&self.pipeline, &self.output) &&
              write_report(&self, format) && et_output_commit(&self.output, &self.pipeline.error);
    et_report_free(self.report);
    et_output_discard(&self.output);
    return et_pipeline_close(&self.pipeline, ok);
}

const et_command et_analyze_command = {
    .name = "analyze",
    .summary = "sum up a capture, or report on it as JSON or CSV (the default)",
    .usage = "[OPTIONS] CAPTURE...",
    .description =
        "Says which TCP retransmissions were spurious and which genuine. A CAPTURE is\n"
        "pcap or pcapng, plain or compressed; - is standard input. Several are taken as\n"
        "the pieces of one. The word 'analyze' can be left out.\n",
    .examples = "  eifeltrace upload.pcap\n"
                "  eifeltrace --flow 0 --receiver server.pcap client.pcap\n"
                "  eifeltrace --filter 'port 443' -o resent.csv trace.pcapng.gz\n"
                "  eifeltrace --json upload.pcap | jq .summary\n",
    .run = run,
};
