#include "file_name.h"
#include "frame_search.h"

#include "eifeltrace/report/explain.h"
#include <inttypes.h>

typedef struct {
    et_frame_search search;
    et_page page;
    bool is_explained;
} inquiry;

static bool is_its_flow(void *context, uint64_t flow_id)
{
    const inquiry *self = context;
    return flow_id == self->search.flow_id;
}

static void explain_stretch(void *context, const et_view *view, const et_judgements *judgements)
{
    inquiry *self = context;
    self->is_explained =
        self->is_explained ||
        et_explain_packet(&self->page, view, judgements, self->search.doubts, self->search.frame);
}

/* One pass finds the frame's flow and all that it shows in the end; the next explains. */
static bool explain(et_pipeline *pipeline, inquiry *self)
{
    const et_pass pass = {.context = self,
                          .on_view = explain_stretch,
                          .wants_flow = is_its_flow,
                          .forgets_records = true};
    if (!et_search_frame(pipeline, &self->search) ||
        (self->search.has_flow && !et_pipeline_run(pipeline, &pass)))
        return false;
    if (self->is_explained)
        return true;
    if (self->search.skip == ET_SKIP_NONE)
        return et_fail(&pipeline->error, "frame %" PRIu64 " is left out by %s; run without it",
                       self->search.frame,
                       et_settings_name_a_flow(pipeline->settings) ? "--flow" : "--filter");
    et_explain_skipped(&self->page, self->search.frame, self->search.skip);
    return true;
}

static int run(int argc, char **argv)
{
    et_settings settings = {0};
    inquiry self = {0};
    const et_option options[] = {
        {"frame", "N", "the frame to explain, from 1 as in Wireshark", .count = &self.search.frame,
         .min = 1},
        et_option_output(&settings, "write the explanation to FILE"),
        et_option_flow(&settings, "look only in this flow: N or ADDRESS:PORT"),
        ET_READING_OPTIONS(&settings),
    };
    et_settings_parse(&settings, &et_explain_command, options, ET_COUNT(options), argc, argv);
    if (!self.search.frame)
        et_exit_usage(&et_explain_command, "name the frame to explain, as in --frame 7");

    et_pipeline pipeline;
    et_output output = {0};
    bool ok = et_pipeline_open(&pipeline, &settings, ET_MANY_PASSES) &&
              et_pipeline_open_output(&pipeline, &output, settings.output) &&
              et_check_name(settings.output, "text", &pipeline.error);
    self.page = (et_page){.stream = output.stream, .uses_colour = ok && et_wants_colour(&output)};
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
