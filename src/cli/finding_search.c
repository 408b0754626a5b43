#include "finding_search.h"

#include "eifeltrace/base/text.h"
#include <inttypes.h>

static bool examine(void *joiner, void **notes, const et_flow *stretch,
                    const et_judgements *judgements, et_error *error)
{
    (void)joiner;
    et_examination *examination = *notes;
    bool ok = et_examine(&examination, ET_ALL_TIME, stretch, judgements, error);
    *notes = examination;
    return ok;
}

static void free_examination(void *notes)
{
    et_examination_free(notes);
}

static bool join(void *joiner, et_flow *flow, const et_judgements *judgements, et_error *error)
{
    (void)judgements;
    const et_flow_identity identity = {
        .id = flow->id,
        .first_frame = flow->first_frame,
        .endpoints = {flow->directions[ET_CLIENT].endpoint, flow->directions[ET_SERVER].endpoint},
        .network = flow->network,
    };
    et_diagnosis diagnosis;
    bool ok = et_examination_finish(flow->notes, flow, &diagnosis, error) &&
              et_joiner_add(joiner, &identity, &diagnosis, error);
    et_diagnosis_free(&diagnosis);
    return ok;
}

static bool fail_no_such_finding(et_pipeline *pipeline, uint64_t number, size_t count)
{
    et_word held =
        count > 1 ? et_text_word("findings 1 to %zu", count)
                  : et_text_word("%s", count == 1 ? "only finding 1" : "none; leave out --finding");
    return et_fail(&pipeline->error, "there is no finding %" PRIu64 ": the %s has %s", number,
                   et_settings_name_a_flow(pipeline->settings) ? "flow" : "capture", held.text);
}

bool et_search_finding(et_pipeline *pipeline, uint64_t number, et_finding *finding)
{
    et_joiner *joiner = et_joiner_new();
    if (!joiner)
        return et_fail_memory(&pipeline->error);
    const et_pass pass = {.context = joiner,
                          .on_flow = join,
                          .on_stretch = examine,
                          .free_notes = free_examination,
                          .is_survey = true};
    et_findings findings = {0};
    bool ok = et_pipeline_run(pipeline, &pass);
    if (ok)
        et_joiner_findings(joiner, &findings);
    et_joiner_free(joiner);
    if (!ok)
        return false;
    if (number > findings.count)
        return fail_no_such_finding(pipeline, number, findings.count);
    *finding = findings.items[number - 1];
    return true;
}
