#include "file_name.h"
#include "pipeline.h"

#include "eifeltrace/base/text.h"
#include "eifeltrace/report/annotate.h"
#include "eifeltrace/report/notes.h"
#include <stdlib.h>

typedef struct {
    et_pipeline pipeline;
    et_annotations annotations;
} annotator;

typedef struct {
    et_flow_notes *notes;
    et_frame_numbers frames; /* for an extract */
} kept_flow;

static et_note_taking note_taking(const annotator *self)
{
    return (et_note_taking){ET_ALL_TIME, self->pipeline.pairing, self->annotations.shelf,
                            ET_IN_BRIEF, false};
}

static bool add_frame(et_frame_numbers *frames, uint64_t frame, et_error *error)
{
    uint64_t *added = ET_ARRAY_PUSH(frames);
    if (!added)
        return et_fail_memory(error);
    *added = frame;
    return true;
}

static bool note_stretch(void *context, void **notes, const et_flow *stretch,
                         const et_judgements *judgements, et_error *error)
{
    const annotator *self = context;
    if (!*notes)
        *notes = calloc(1, sizeof(kept_flow));
    kept_flow *kept = *notes;
    if (!kept)
        return et_fail_memory(error);
    const et_note_taking taking = note_taking(self);
    bool ok = et_flow_notes_add(&kept->notes, &taking, stretch, judgements, error);
    for (size_t i = 0; ok && self->annotations.is_extract && i < stretch->trace.count; i++)
        ok = add_frame(&kept->frames, stretch->trace.items[i].frame, error);
    return ok;
}

static void free_notes(void *notes)
{
    kept_flow *kept = notes;
    et_flow_notes_free(kept->notes);
    free(kept->frames.items);
    free(kept);
}

static bool note_flow(void *context, et_flow *flow, const et_judgements *judgements,
                      et_error *error)
{
    (void)judgements;
    annotator *self = context;
    const kept_flow *kept = flow->notes;
    if (!kept)
        return true;
    const et_note_taking taking = note_taking(self);
    et_flow_record record;
    bool ok = et_flow_notes_finish(kept->notes, &taking, flow, &record, error) &&
              et_annotations_add(&self->annotations, &record, error) &&
              et_flow_notes_check(kept->notes, error);
    for (size_t i = 0; ok && i < kept->frames.count; i++)
        ok = add_frame(&self->annotations.frames, kept->frames.items[i], error);
    return ok;
}

static bool note_flows(annotator *self)
{
    const et_pass pass = {.context = self,
                          .on_flow = note_flow,
                          .on_stretch = note_stretch,
                          .free_notes = free_notes,
                          .forgets_records = true};
    self->annotations.shelf = et_shelf_new(ET_NOTES_MEMORY, &self->pipeline.error);
    return self->annotations.shelf && et_pipeline_run(&self->pipeline, &pass);
}

static bool refuse_terminal(const et_output *output, et_error *error)
{
    return !output->is_terminal ||
           et_fail(error, "a capture is no text for a terminal; name a file with -o, or pipe it");
}

/* Without its other fragments, a packet would count as lost. A filter may hide that there are any.
 */
static bool complete_extract(et_pipeline *pipeline, et_annotations *annotations)
{
    const uint64_t *skipped = et_source_statistics(pipeline->source)->skipped;
    if (!annotations->is_extract || skipped[ET_SKIP_FRAGMENT] + skipped[ET_SKIP_FILTERED] == 0)
        return true;
    et_reader *reader = et_source_lend_reader(pipeline->source, &pipeline->error);
    return reader && et_add_other_fragments(&annotations->frames, reader,
                                            &pipeline->settings->decoding, &pipeline->error);
}

static bool write_copy(et_pipeline *pipeline, et_annotations *annotations, et_output *output)
{
    et_error *error = &pipeline->error;
    uint32_t overlong = et_source_statistics(pipeline->source)->files.overlong;
    et_reader *reader = complete_extract(pipeline, annotations)
                            ? et_source_lend_reader(pipeline->source, error)
                            : NULL;
    if (!reader)
        return false;
    /* The copy can be gigabytes, and stdio would write it 4 kB at a time. */
    static char buffer[128 << 10];
    (void)setvbuf(output->stream, buffer, _IOFBF, sizeof buffer);
    /* The first pass has warned of any damage, and the copy ends there too. */
    et_read ending = et_annotations_write(annotations, reader, overlong, output->stream, error);
    return et_output_check(output, error) && (ending == ET_READ_END || ending == ET_READ_DAMAGED) &&
           et_output_commit(output, error);
}

static void say_result(const et_annotations *annotations)
{
    const uint64_t *counts = annotations->tally.counts;
    if (annotations->is_extract)
        et_say("extracted %s", et_text_counted(annotations->frames.count, "packet").text);
    if (annotations->stalls > 0)
        et_say("marked %s, which Wireshark finds by: frame.comment contains \"stall=\"",
               et_text_counted(annotations->stalls, "stall").text);
    if (annotations->tally.total == 0) {
        et_say("%sfound no retransmission to comment on",
               annotations->is_extract ? "" : "copied the capture, and ");
        return;
    }
    et_say("commented on %s: %s spurious, %s genuine, %s unknown",
           et_text_counted(annotations->tally.total, "retransmission").text,
           et_text_count(counts[ET_VERDICT_SPURIOUS]).text,
           et_text_count(counts[ET_VERDICT_GENUINE]).text,
           et_text_count(counts[ET_VERDICT_UNKNOWN]).text);
    et_say("in Wireshark, filter by: frame.comment contains \"verdict=%s\"",
           counts[ET_VERDICT_SPURIOUS] > 0 ? "spurious" : "");
}

static int run(int argc, char **argv)
{
    et_settings settings = {0};
    annotator self = {0};
    const et_option options[] = {
        et_option_output(&settings, "write the pcapng to FILE; - is standard output"),
        et_option_flow(&settings, "comment only on this flow: N or ADDRESS:PORT"),
        {"extract", NULL, "with --flow, write that flow's packets alone",
         .given = &self.annotations.is_extract},
        ET_READING_OPTIONS(&settings),
    };
    et_settings_parse(&settings, &et_annotate_command, options, ET_COUNT(options), argc, argv);
    if (!settings.output)
        et_exit_usage(&et_annotate_command, "name the file to write, as in -o out.pcapng");
    if (self.annotations.is_extract && !et_settings_name_a_flow(&settings))
        et_exit_usage(&et_annotate_command, "name the flow to extract, as in --extract --flow 0");

    et_pipeline *pipeline = &self.pipeline;
    et_output output = {0};
    bool ok = et_pipeline_open(pipeline, &settings, ET_MANY_PASSES) &&
              et_pipeline_open_output(pipeline, &output, settings.output) &&
              et_check_name(settings.output, "pcapng", &pipeline->error) &&
              refuse_terminal(&output, &pipeline->error) && note_flows(&self) &&
              write_copy(pipeline, &self.annotations, &output);
    et_output_discard(&output);
    int status = et_pipeline_close(pipeline, ok);
    if (ok)
        say_result(&self.annotations);
    et_shelf *shelf = self.annotations.shelf;
    et_annotations_free(&self.annotations);
    et_shelf_free(shelf);
    return status;
}

const et_command et_annotate_command = {
    .name = "annotate",
    .summary = "copy a capture with the verdicts as comments, for Wireshark",
    .usage = "-o FILE.pcapng [OPTIONS] CAPTURE...",
    .description =
        "Copies the capture, and gives each retransmission a comment with its verdict,\n"
        "cause and evidence; stalls get one too. Times, interfaces and other comments\n"
        "stay. Without --extract so does every packet, whatever --flow and --filter say.\n",
    .examples = "  eifeltrace annotate -o marked.pcapng upload.pcap\n"
                "  eifeltrace annotate --extract --flow 4 -o flow4.pcapng trace.pcap\n"
                "  tshark -r marked.pcapng -Y 'frame.comment contains \"verdict=spurious\"'\n",
    .run = run,
};
