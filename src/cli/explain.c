#include "file_name.h"
#include "pipeline.h"

#include "eifeltrace/report/explain.h"
#include <inttypes.h>
#include <string.h>

typedef struct {
    uint64_t frame;
    et_segment segment; /* that the frame holds */
    bool has_flow;
    uint64_t flow_id;
    et_page page;
} inquiry;

static bool decode_frame(et_pipeline *pipeline, inquiry *self, et_skip *skip)
{
    et_reader *reader = et_source_lend_reader(pipeline->source, &pipeline->error);
    pipeline->has_read = true;
    if (!reader)
        return false;
    et_frame frame;
    uint64_t last = 0;
    et_read result;
    while ((result = et_reader_next(reader, &frame, &pipeline->error)) == ET_READ_OK) {
        if ((last = frame.number) == self->frame) {
            *skip = et_decode(&frame, &pipeline->settings->decoding, &self->segment).skip;
            return true;
        }
    }
    return result == ET_READ_END &&
           et_fail(&pipeline->error, "there is no frame %" PRIu64 ": %s ends after %s", self->frame,
                   pipeline->settings->captures.count > 1 ? "the capture"
                                                          : pipeline->settings->captures.items[0],
                   et_text_counted(last, "frame").text);
}

static bool joins(const et_flow *flow, et_side sender, const et_segment *segment)
{
    const et_endpoint *source = &flow->directions[sender].endpoint;
    const et_endpoint *destination = &flow->directions[et_side_other(sender)].endpoint;
    return memcmp(source, &segment->source, sizeof *source) == 0 &&
           memcmp(destination, &segment->destination, sizeof *destination) == 0;
}

static bool note_flow(void *context, et_flow *flow, const et_judgements *judgements,
                      et_error *error)
{
    (void)judgements;
    (void)error;
    inquiry *self = context;
    if (flow->first_frame <= self->frame && self->frame <= flow->last_frame &&
        flow->network == self->segment.network &&
        (joins(flow, ET_CLIENT, &self->segment) || joins(flow, ET_SERVER, &self->segment))) {
        self->has_flow = true;
        self->flow_id = flow->id;
    }
    return true;
}

static bool wants_trace(void *context, uint64_t flow_id)
{
    const inquiry *self = context;
    return flow_id == self->flow_id;
}

static bool explain_flow(void *context, et_flow *flow, const et_judgements *judgements,
                         et_error *error)
{
    (void)error;
    inquiry *self = context;
    if (flow->id != self->flow_id)
        return true;
    self->has_flow = et_trace_find(&flow->trace, self->frame) != NULL;
    if (self->has_flow)
        et_explain_packet(&self->page, flow, judgements, self->frame);
    return true;
}

/* One pass finds the frame's flow, and the next keeps the packets of that flow alone. */
static bool explain(et_pipeline *pipeline, inquiry *self)
{
    et_skip skip = ET_SKIP_NONE;
    if (!decode_frame(pipeline, self, &skip))
        return false;
    if (skip == ET_SKIP_NONE &&
        !et_pipeline_run(pipeline,
                         &(et_pass){.context = self, .on_flow = note_flow, .is_survey = true}))
        return false;
    if (self->has_flow && !et_pipeline_run(pipeline, &(et_pass){.context = self,
                                                                .on_flow = explain_flow,
                                                                .wants_trace = wants_trace}))
        return false;
    if (self->has_flow)
        return true;
    if (skip == ET_SKIP_NONE)
        return et_fail(&pipeline->error, "frame %" PRIu64 " is left out by %s; run without it",
                       self->frame, pipeline->settings->has_flow ? "--flow" : "--filter");
    et_explain_skipped(&self->page, self->frame, skip);
    return true;
}

static int run(int argc, char **argv)
{
    et_settings settings = {0};
    inquiry self = {0};
    const et_option options[] = {
        {"frame", "N", "the frame to explain, from 1 as in Wireshark", .count = &self.frame,
         .min = 1},
        et_option_output(&settings, "write the explanation to FILE"),
        et_option_flow(&settings, "look in flow N only"),
        et_option_receiver(&settings),
        et_option_filter(&settings),
        et_option_split_vlans(&settings),
        et_option_tunnel_port(&settings),
        et_option_max_flows(&settings),
    };
    et_settings_parse(&settings, &et_explain_command, options, ET_COUNT(options), argc, argv);
    if (!self.frame)
        et_exit_usage(&et_explain_command, "name the frame to explain, as in --frame 7");

    et_pipeline pipeline;
    et_output output = {0};
    bool ok = et_pipeline_open(&pipeline, &settings, ET_MANY_PASSES) &&
              et_pipeline_open_output(&pipeline, &output, settings.output) &&
              et_check_name(settings.output, "text", &pipeline.error);
    self.page = (et_page){output.stream, ok && et_wants_colour(&output)};
    ok = ok && explain(&pipeline, &self) && et_output_commit(&output, &pipeline.error);
    et_output_discard(&output);
    return et_pipeline_close(&pipeline, ok);
}

const et_command et_explain_command = {
    .name = "explain",
    .summary = "show the packets and the steps behind one verdict",
    .usage = "--frame N [OPTIONS] CAPTURE...",
    .description =
        "Gives the verdict on one frame with the packets that matter, the evidence and\n"
        "each detector's steps. Of a frame that is no retransmission, says what it is.\n",
    .examples = "  eifeltrace --flow 0 upload.pcap      # lists the frames that were resent\n"
                "  eifeltrace explain --frame 254 upload.pcap\n",
    .run = run,
};
