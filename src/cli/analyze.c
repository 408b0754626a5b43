#include "format.h"
#include "illustrate.h"
#include "pipeline.h"

#include "eifeltrace/report/notes.h"

typedef struct {
    et_pipeline pipeline;
    et_output output;
    et_capture_record capture;
    et_report *report;
    et_shelf *shelf; /* NULL if sums will do */
    bool is_page;
    uint64_t last_flow; /* its id */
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
        .only_endpoint = settings->endpoint_text,
        .has_from = settings->from.kind != ET_MOMENT_NONE,
        .has_to = settings->to.kind != ET_MOMENT_NONE,
        .shard = {settings->shard, settings->shard_count},
        .has_shard = settings->shard_count > 0,
    };
}

/* What the report needs while the pass goes on. */
static void describe_start(et_capture_record *capture, const et_pipeline *pipeline)
{
    const et_source_stats *stats = et_source_statistics(pipeline->source);
    capture->traffic.start = stats->start;
    capture->period = pipeline->period;
    if (capture->file_count > 1) {
        capture->pieces = stats->files.pieces;
        capture->piece_count = stats->files.piece_count;
    }
}

static void describe_pass(et_capture_record *capture, const et_pipeline *pipeline)
{
    const et_source_stats *stats = et_source_statistics(pipeline->source);
    capture->traffic = (et_traffic){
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
    describe_start(capture, pipeline);
    capture->has_from &= pipeline->has_period;
    capture->has_to &= pipeline->has_period;
    capture->flows = pipeline->flow_count;
    capture->has_pairing = pipeline->pairing != NULL;
    if (pipeline->pairing)
        capture->pairing = *et_pairing_summary(pipeline->pairing);
}

static et_note_taking note_taking(const analysis *self)
{
    return (et_note_taking){self->pipeline.period, self->pipeline.pairing, self->shelf,
                            self->is_page ? ET_IN_BRIEF : ET_IN_FULL, self->is_page};
}

static bool note_stretch(void *context, void **notes, const et_flow *stretch,
                         const et_judgements *judgements, et_error *error)
{
    const et_note_taking taking = note_taking(context);
    et_flow_notes *kept = *notes;
    bool ok = et_flow_notes_add(&kept, &taking, stretch, judgements, error);
    *notes = kept;
    return ok;
}

static bool end_notes(const et_flow *flow, et_error *error)
{
    return et_flow_notes_end(flow->notes, flow, error);
}

static void free_notes(void *notes)
{
    et_flow_notes_free(notes);
}

static bool report_flow(void *context, et_flow *flow, const et_judgements *judgements,
                        et_error *error)
{
    (void)judgements;
    analysis *self = context;
    const et_note_taking taking = note_taking(self);
    et_flow_record record;
    describe_start(&self->capture, &self->pipeline);
    self->last_flow = flow->id;
    return et_flow_notes_finish(flow->notes, &taking, flow, &record, error) &&
           et_report_add(self->report, &record, error) && et_flow_notes_check(flow->notes, error);
}

/* An endpoint that only one flow has is just another name for it. */
static void name_only_flow(analysis *self)
{
    if (!self->capture.only_endpoint || self->pipeline.chosen_flows != 1)
        return;
    self->capture.only_endpoint = NULL;
    self->capture.only_flow = self->last_flow;
    self->capture.has_only_flow = true;
}

static void check_period(const et_capture_record *capture, et_warnings *warnings)
{
    const et_traffic *traffic = &capture->traffic;
    et_period period = et_capture_period(capture);
    if (period.from > period.to || !et_period_overlaps(period, 0, traffic->duration))
        et_warnings_add(warnings, "empty_period",
                        "--from and --to leave nothing of the capture, which lasts %s from %.19sZ; "
                        "a time of day is UTC unless it has an offset, as 10:36+02:00",
                        et_text_duration(traffic->duration).text,
                        et_text_date(traffic->start).text);
}

static bool write_report(analysis *self, et_format format, et_grouping grouping)
{
    et_pipeline *pipeline = &self->pipeline;
    const et_report_config config = {
        format, &self->output, et_wants_colour(&self->output), &self->capture,
        1,      grouping,      et_illustrated_page(pipeline)};
    if (et_report_needs_records(&config) &&
        !(self->shelf = et_shelf_new(ET_NOTES_MEMORY, &pipeline->error)))
        return false;
    self->report = et_report_new(&config, &pipeline->error);
    /* The bar would tear the lines of a report that streams to the same terminal. */
    if (format != ET_FORMAT_TEXT && self->output.is_terminal)
        pipeline->progress.is_enabled = false;
    const et_pass pass = {.context = self,
                          .on_flow = report_flow,
                          .on_stretch = note_stretch,
                          .on_end = end_notes,
                          .free_notes = free_notes,
                          .forgets_records = true,
                          .wants_detections = self->shelf && !self->is_page,
                          .survives_interrupt = true};
    if (!self->report || !et_pipeline_run(pipeline, &pass))
        return false;
    describe_pass(&self->capture, pipeline);
    name_only_flow(self);
    check_period(&self->capture, &pipeline->warnings);
    return et_report_finish(self->report, &pipeline->warnings, &pipeline->error);
}

static int run(int argc, char **argv)
{
    et_settings settings = {0};
    et_format_choice choice = {0};
    const et_option options[] = {
        ET_REPORT_OPTIONS(&choice, &settings),
        et_option_flow(&settings, "one flow in detail: its number, or ADDRESS:PORT"),
        et_option_from(&settings, NULL),
        et_option_to(&settings, NULL),
        ET_READING_OPTIONS(&settings),
        et_option_shard(&settings),
    };
    et_settings_parse(&settings, &et_analyze_command, options, ET_COUNT(options), argc, argv);
    et_format format = et_format_chosen(&choice, &et_analyze_command, settings.output);

    analysis self = {.capture = describe_settings(&settings), .is_page = format == ET_FORMAT_HTML};
    settings.shows_both_ends = self.is_page;
    bool ok =
        et_pipeline_open(&self.pipeline, &settings, self.is_page ? ET_MANY_PASSES : ET_ONE_PASS) &&
        et_pipeline_open_report(&self.pipeline, &self.output) &&
        write_report(&self, format, et_grouping_chosen(&choice)) &&
        et_output_commit(&self.output, &self.pipeline.error);
    et_report_free(self.report);
    et_shelf_free(self.shelf);
    et_output_discard(&self.output);
    return et_pipeline_close(&self.pipeline, ok);
}

const et_command et_analyze_command = {
    .name = "analyze",
    .summary = "sum up a capture, or report as HTML, JSON or CSV (the default)",
    .usage = "[OPTIONS] CAPTURE...",
    .description =
        "Says what went wrong, and which retransmissions were spurious. A CAPTURE is pcap\n"
        "or pcapng, plain or compressed; - is standard input. Several are taken as the\n"
        "pieces of one. The word 'analyze' can be left out.\n\n"
        "--from TIME and --to TIME report on a part: seconds, or 08:36:02 in UTC.\n",
    .examples = "  eifeltrace --by server --from 08:30 --to 08:45 trace.pcapng.gz\n"
                "  eifeltrace -o report.html --receiver server.pcap client.pcap\n"
                "  eifeltrace --json upload.pcap | jq .findings\n",
    .run = run,
};
