#include "finding_search.h"
#include "frame_search.h"
#include "plot_choice.h"
#include "plot_subjects.h"

#include "eifeltrace/base/text.h"
#include "eifeltrace/packet/endpoint.h"
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    const et_plot_request *request;
    et_pipeline pipeline;
    et_output output;
    const et_plot_choice *chosen; /* by id */
    size_t chosen_count;
    et_finding finding; /* with --finding */
    char notice[1024];  /* what was chosen, to be said if all goes well */
} plotter;

static et_plot_options options_of(const plotter *self)
{
    et_plot_options options = self->request->options;
    options.zoom.from = self->pipeline.period.from;
    options.zoom.to = self->pipeline.period.to;
    if (self->request->finding > 0)
        options.zoom.frame = self->finding.worst.frame;
    return options;
}

static bool write_figure(plotter *self, const et_figure *figure, et_error *error)
{
    return figure && et_figure_write(figure, &self->request->page, self->output.stream, error) &&
           et_output_check(&self->output, error);
}

static const char *replay_clause(const et_plot_request *request)
{
    return request->kind == ET_PLOT_TIMER ? " whose timer can be replayed" : "";
}

static void note_choice(plotter *self, const et_flow *flow, const et_plot_choice *choice)
{
    const et_plot_request *request = self->request;
    const et_plot_zoom *zoom = &request->options.zoom;
    bool chose_flow = !request->settings.has_flow && zoom->frame == 0;
    bool chose_direction = !request->has_direction && !zoom->has_episode && zoom->frame == 0;
    if (request->finding > 0 || (!chose_flow && !chose_direction))
        return;
    (void)snprintf(
        self->notice, sizeof self->notice,
        "plotted flow %" PRIu64 " from the %s (%s), the %s%s%s with the most %s%s", flow->id,
        et_side_name(choice->sender),
        et_endpoint_text(&flow->directions[choice->sender].endpoint).text, chose_flow ? "flow" : "",
        chose_flow && chose_direction ? " and " : "", chose_direction ? "direction" : "",
        choice->retransmissions > 0 ? "retransmissions" : "data", replay_clause(request));
}

static bool draw_flow(void *context, et_plot_subject *subject, et_error *error)
{
    plotter *self = context;
    const et_plot_request *request = self->request;
    et_plot_choice choice = et_plot_choose_direction(request, subject);
    subject->finding = request->finding > 0 ? &self->finding : NULL;
    subject->sender = subject->finding ? subject->finding->from : choice.sender;
    const et_plot_options options = options_of(self);
    et_figure *figure = request->kind == ET_PLOT_TIMER
                            ? et_plot_timer(subject, &options, &request->timer, error)
                            : et_plot_sequence(subject, &options, error);
    bool ok = write_figure(self, figure, error);
    et_figure_free(figure);
    note_choice(self, subject->flow, &choice);
    return ok;
}

static bool open_in_folder(plotter *self, uint64_t flow_id, et_error *error)
{
    const et_plot_request *request = self->request;
    char *path;
    if (asprintf(&path, "%s/flow%" PRIu64 "%s.%s", request->settings.output, flow_id,
                 request->kind == ET_PLOT_TIMER ? "-timer" : "", et_plot_extension(request)) < 0)
        return et_fail_memory(error);
    bool ok = et_pipeline_open_output(&self->pipeline, &self->output, path);
    free(path);
    return ok;
}

static bool is_chosen(void *context, uint64_t flow_id)
{
    const plotter *self = context;
    return bsearch(&(et_plot_choice){.flow_id = flow_id}, self->chosen, self->chosen_count,
                   sizeof *self->chosen, et_plot_compare_flow_ids) != NULL;
}

static bool plot_flow(plotter *self, uint64_t flow_id)
{
    const et_plot_choice choice = {.flow_id = flow_id};
    self->chosen = &choice;
    self->chosen_count = 1;
    const et_subject_pass pass = {.context = self, .is_chosen = is_chosen, .draw = draw_flow};
    bool ok = et_run_subject_pass(&self->pipeline, &pass);
    self->chosen = NULL;
    return ok;
}

static bool draw_into_folder(void *context, et_plot_subject *subject, et_error *error)
{
    plotter *self = context;
    return open_in_folder(self, subject->flow->id, error) && draw_flow(self, subject, error) &&
           et_output_commit(&self->output, error);
}

static bool fail_without_flows(plotter *self)
{
    return et_fail(&self->pipeline.error, "%s has no TCP flow to plot%s",
                   self->request->settings.captures.items[0],
                   self->request->settings.filter ? " that matches --filter" : "");
}

static bool plot_frame(plotter *self, uint64_t frame)
{
    et_frame_search search = {.frame = frame};
    if (!et_search_frame(&self->pipeline, &search))
        return false;
    if (search.has_flow)
        return plot_flow(self, search.flow_id);
    return et_fail(&self->pipeline.error, "frame %" PRIu64 " is %s", frame,
                   search.skip == ET_SKIP_NONE
                       ? "left out by --filter or --flow; run without it"
                       : "in no TCP flow; 'eifeltrace explain' says what it is");
}

static bool plot_one(plotter *self)
{
    const et_settings *settings = &self->request->settings;
    if (self->request->finding > 0)
        return et_search_finding(&self->pipeline, self->request->finding, &self->finding) &&
               plot_flow(self, self->finding.flow.id);
    if (settings->has_flow)
        return plot_flow(self, settings->flow);
    if (self->request->options.zoom.frame > 0)
        return plot_frame(self, self->request->options.zoom.frame);
    et_plot_choices best = {0};
    bool ok = et_plot_choose_flows(&self->pipeline, self->request, &best) &&
              (best.count > 0 ? plot_flow(self, best.items->flow_id) : fail_without_flows(self));
    free(best.items);
    return ok;
}

static bool make_folder(const char *path, et_error *error)
{
    struct stat status;
    if (mkdir(path, 0777) == 0 ||
        (errno == EEXIST && stat(path, &status) == 0 && S_ISDIR(status.st_mode)))
        return true;
    return et_fail(error, "cannot make the folder %s: %s; with --all, -o names a folder", path,
                   strerror(errno));
}

static bool plot_all(plotter *self)
{
    const char *folder = self->request->settings.output;
    et_plot_choices flows = {0};
    bool ok = et_plot_choose_flows(&self->pipeline, self->request, &flows) &&
              make_folder(folder, &self->pipeline.error);
    if (ok && flows.count > 0) {
        self->chosen = flows.items;
        self->chosen_count = flows.count;
        const et_subject_pass pass = {self, is_chosen, draw_into_folder, .is_spooled = true};
        ok = et_run_subject_pass(&self->pipeline, &pass);
    }
    (void)snprintf(self->notice, sizeof self->notice,
                   "wrote %s to %s, one for each flow with retransmissions%s",
                   et_text_counted(flows.count, "plot").text, folder, replay_clause(self->request));
    free(flows.items);
    return ok;
}

static bool add_row(void *timeline, et_flow *flow, const et_judgements *judgements, et_error *error)
{
    (void)error;
    et_timeline_add(timeline, flow, judgements);
    return true;
}

static bool plot_timeline(plotter *self)
{
    et_error *error = &self->pipeline.error;
    et_figure *timeline = et_plot_timeline(error);
    bool ok =
        timeline &&
        et_pipeline_run(&self->pipeline, &(et_pass){.context = timeline, .on_flow = add_row}) &&
        (self->pipeline.flow_count > 0 || fail_without_flows(self));
    et_plot_source source = et_plot_source_of(&self->pipeline);
    const et_plot_options options = options_of(self);
    ok = ok && et_timeline_finish(timeline, &source, &options, error) &&
         write_figure(self, timeline, error);
    et_figure_free(timeline);
    return ok;
}

static bool plot_to_file(plotter *self)
{
    return et_pipeline_open_output(&self->pipeline, &self->output,
                                   self->request->settings.output) &&
           (self->request->kind == ET_PLOT_TIMELINE ? plot_timeline(self) : plot_one(self)) &&
           et_output_commit(&self->output, &self->pipeline.error);
}

static int run(int argc, char **argv)
{
    et_plot_request request;
    et_plot_request_parse(&request, &et_plot_command, argc, argv);
    request.settings.shows_both_ends = request.kind != ET_PLOT_TIMELINE;
    plotter self = {.request = &request};
    bool needs_survey =
        request.kind != ET_PLOT_TIMELINE && (!request.settings.has_flow || request.finding > 0);
    bool ok = et_pipeline_open(&self.pipeline, &request.settings,
                               needs_survey ? ET_MANY_PASSES : ET_ONE_PASS) &&
              (request.is_all ? plot_all(&self) : plot_to_file(&self));
    et_output_discard(&self.output);
    if (ok && self.notice[0] != '\0')
        et_say("%s", self.notice);
    return et_pipeline_close(&self.pipeline, ok);
}

const et_command et_plot_command = {
    .name = "plot",
    .summary = "draw a flow's packets, its timer, or all episodes over time",
    .usage = "[OPTIONS] -o FILE CAPTURE...",
    .description =
        "Draws the flow and direction with the most retransmissions, or the one named.\n\n"
        "Choose  --flow N  --direction client|server  --episode N  --from TIME  --to TIME\n"
        "Draw    --bare  --time-of-day  --mark FROM,TO,NAME  --format png|svg|pdf|csv\n"
        "Pair    --receiver FILE  --offset BYTES  --align syn|clock\n"
        "Replay  --timer rfc6298|wb-rto  --min-rto 1s|auto  --granularity 1ms  --seed 1\n"
        "        --sync-window 10ms (accepted as by timers; one flow has no use for it)\n"
        "Read    --filter BPF --split-vlans --tunnel-port K:P --max-flows N --threads N\n",
    .examples = "  eifeltrace plot --finding 1 --bare --size 3.5x2.4in -o stall.pdf upload.pcap\n"
                "  eifeltrace plot --receiver server.pcap -o both.png client.pcap\n",
    .run = run,
};
