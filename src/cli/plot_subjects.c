#include "plot_subjects.h"

#include "eifeltrace/plot/spool.h"
#include <inttypes.h>
#include <stdlib.h>

typedef struct {
    et_pipeline *pipeline;
    const et_subject_pass *pass;
    et_spool *spool; /* or NULL */
} collector;

/* Examined stretch by stretch as for a report, so that both show the same stalls. */
typedef struct {
    et_examination *examination;
    et_spooled *spooled;
} subject_notes;

et_plot_source et_plot_source_of(const et_pipeline *pipeline)
{
    const et_settings *settings = pipeline->settings;
    return (et_plot_source){settings->captures.items[0], settings->captures.count - 1,
                            settings->receiver, et_source_statistics(pipeline->source)->start};
}

static const et_pairing *pairing_of(et_pipeline *pipeline, const et_flow *flow)
{
    if (!pipeline->pairing || et_pairing_flow(pipeline->pairing, flow->id, NULL))
        return pipeline->pairing;
    et_warnings_add(&pipeline->warnings, "plot_unpaired",
                    "flow %" PRIu64 " is not in %s, so its plot shows one end only", flow->id,
                    pipeline->settings->receiver);
    return NULL;
}

static bool is_chosen(void *context, uint64_t flow_id)
{
    const et_subject_pass *pass = ((const collector *)context)->pass;
    return pass->is_chosen(pass->context, flow_id);
}

static bool note_stretch(void *context, void **notes, const et_flow *stretch,
                         const et_judgements *judgements, et_error *error)
{
    const collector *self = context;
    if (!*notes)
        *notes = calloc(1, sizeof(subject_notes));
    subject_notes *own = *notes;
    if (!own)
        return et_fail_memory(error);
    return et_examine(&own->examination, ET_ALL_TIME, stretch, judgements, error) &&
           (!self->spool || et_spool_write(self->spool, &own->spooled, &stretch->trace, error));
}

static void free_notes(void *notes)
{
    subject_notes *own = notes;
    if (!own)
        return;
    et_examination_free(own->examination);
    et_spooled_free(own->spooled);
    free(own);
}

static bool draw(void *context, et_flow *flow, const et_judgements *judgements, et_error *error)
{
    const collector *self = context;
    const subject_notes notes = flow->notes ? *(subject_notes *)flow->notes : (subject_notes){0};
    et_diagnosis diagnosis;
    if (!et_examination_finish(notes.examination, flow, &diagnosis, error))
        return false;
    et_flow whole = *flow;
    et_plot_subject subject = {
        .source = et_plot_source_of(self->pipeline),
        .flow = &whole,
        .judgements = judgements,
        .pairing = pairing_of(self->pipeline, flow),
        .diagnosis = &diagnosis,
    };
    bool ok = (!self->spool || et_spool_read(self->spool, notes.spooled, &whole.trace, error)) &&
              (!subject.pairing ||
               et_pairing_other_trace(subject.pairing, flow->id, &subject.other_trace, error)) &&
              self->pass->draw(self->pass->context, &subject, error);
    free(subject.other_trace.items);
    if (self->spool)
        free(whole.trace.items);
    et_diagnosis_free(&diagnosis);
    return ok;
}

bool et_run_subject_pass(et_pipeline *pipeline, const et_subject_pass *pass)
{
    collector self = {pipeline, pass, pass->is_spooled ? et_spool_open(&pipeline->error) : NULL};
    const et_pass steps = {
        .context = &self,
        .on_flow = draw,
        .on_stretch = note_stretch,
        .free_notes = free_notes,
        .wants_flow = is_chosen,
        .wants_trace = pass->is_spooled ? NULL : is_chosen,
    };
    bool ok = (self.spool || !pass->is_spooled) && et_pipeline_run(pipeline, &steps);
    et_spool_close(self.spool);
    return ok;
}
