#include "illustrate.h"

#include "plot_subjects.h"
#include "signals.h"

#include "eifeltrace/plot/excerpt.h"
#include <stdlib.h>
#include <string.h>

enum {
    REACH = 40000 /* packets on each side of a finding's frame */
};

static const et_page_setup page = {
    .format = ET_IMAGE_PNG, .width = 1600, .height = 840, .omits_key = true};

typedef struct {
    et_pipeline *pipeline;
    const et_finding_record *findings;
    size_t count;
    et_illustration *illustrations;
} illustrator;

typedef struct {
    et_examination *examination;
    et_plot_excerpt *excerpts[ET_HTML_PLOTS]; /* for those findings whose worst is in this flow */
} flow_notes;

static bool is_chosen(void *context, uint64_t flow_id)
{
    const illustrator *self = context;
    for (size_t i = 0; i < self->count; i++)
        if (self->findings[i].facts.flow.id == flow_id)
            return true;
    return false;
}

static bool note_stretch(void *context, void **notes, const et_flow *stretch,
                         const et_judgements *judgements, et_error *error)
{
    const illustrator *self = context;
    if (!*notes)
        *notes = calloc(1, sizeof(flow_notes));
    flow_notes *own = *notes;
    if (!own)
        return et_fail_memory(error);
    for (size_t i = 0; i < self->count; i++) {
        const et_finding *finding = &self->findings[i].facts;
        if (finding->flow.id != stretch->id)
            continue;
        if (!own->excerpts[i])
            own->excerpts[i] = et_plot_excerpt_new(finding->worst.frame, REACH);
        if (!own->excerpts[i] || !et_plot_excerpt_add(own->excerpts[i], stretch, judgements))
            return et_fail_memory(error);
    }
    return et_examine(&own->examination, ET_ALL_TIME, stretch, judgements, error);
}

static void free_notes(void *notes)
{
    flow_notes *own = notes;
    if (!own)
        return;
    et_examination_free(own->examination);
    for (size_t i = 0; i < ET_HTML_PLOTS; i++)
        et_plot_excerpt_free(own->excerpts[i]);
    free(own);
}

static bool keep(const et_figure *figure, et_illustration *illustration, et_error *error)
{
    for (size_t i = 0; i < ET_HTML_CAPTIONS && et_figure_caption(figure, i); i++) {
        illustration->captions[i] = strdup(et_figure_caption(figure, i));
        if (!illustration->captions[i])
            return et_fail_memory(error);
    }
    illustration->png = et_figure_render(figure, &page, &illustration->size, error);
    return illustration->png != NULL;
}

/* The other end's packets come only whole, so a part of a flow does without them. */
static bool add_other_end(const et_pairing *pairing, et_plot_subject *subject, et_error *error)
{
    if (!pairing || subject->is_part || !et_pairing_flow(pairing, subject->flow->id, NULL))
        return true;
    subject->pairing = pairing;
    return et_pairing_other_trace(pairing, subject->flow->id, &subject->other_trace, error);
}

/* If there is nothing to plot, the page does without. */
static bool draw(const illustrator *self, size_t index, et_plot_subject subject, et_error *error)
{
    const et_finding *finding = &self->findings[index].facts;
    subject.source = et_plot_source_of(self->pipeline);
    subject.finding = finding;
    subject.sender = finding->from;
    const et_plot_options options = {.zoom.frame = finding->worst.frame, .is_time_of_day = true};
    bool ok = add_other_end(self->pipeline->pairing, &subject, error);
    et_error refusal;
    et_figure *figure = ok ? et_plot_sequence(&subject, &options, &refusal) : NULL;
    if (figure)
        ok = keep(figure, &self->illustrations[index], error);
    et_figure_free(figure);
    free(subject.other_trace.items);
    return ok;
}

static bool draw_flow(void *context, et_flow *flow, const et_judgements *judgements,
                      et_error *error)
{
    (void)judgements;
    const flow_notes *notes = flow->notes;
    if (!notes || et_interrupted)
        return true;
    et_diagnosis diagnosis;
    if (!et_examination_finish(notes->examination, flow, &diagnosis, error))
        return false;
    bool ok = true;
    for (size_t i = 0; ok && i < ET_HTML_PLOTS; i++) {
        if (!notes->excerpts[i])
            continue;
        et_plot_subject subject = et_plot_excerpt_finish(notes->excerpts[i], flow);
        subject.diagnosis = &diagnosis;
        ok = draw(context, i, subject, error);
    }
    et_diagnosis_free(&diagnosis);
    return ok;
}

static bool illustrate(void *context, const et_finding_record *findings, size_t count,
                       et_illustration *illustrations, et_error *error)
{
    et_pipeline *pipeline = context;
    illustrator self = {pipeline, findings, count, illustrations};
    const et_pass pass = {.context = &self,
                          .on_flow = draw_flow,
                          .on_stretch = note_stretch,
                          .free_notes = free_notes,
                          .wants_flow = is_chosen,
                          .forgets_records = true};
    /* Whoever pressed Ctrl-C is not kept waiting for a second pass. */
    if (et_interrupted || et_pipeline_run(pipeline, &pass))
        return true;
    *error = pipeline->error;
    return false;
}

et_html_config et_illustrated_page(et_pipeline *pipeline)
{
    return (et_html_config){.illustrate = illustrate,
                            .context = pipeline,
                            .source = et_source_statistics(pipeline->source)};
}
