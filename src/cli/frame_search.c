#include "frame_search.h"

#include "eifeltrace/base/text.h"
#include <inttypes.h>
#include <string.h>

static bool decode_frame(et_pipeline *pipeline, et_frame_search *self)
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
            self->skip = et_decode(&frame, &pipeline->settings->decoding, &self->segment).skip;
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
    et_frame_search *self = context;
    if (flow->first_frame <= self->frame && self->frame <= flow->last_frame &&
        flow->network == self->segment.network &&
        (joins(flow, ET_CLIENT, &self->segment) || joins(flow, ET_SERVER, &self->segment))) {
        self->has_flow = true;
        self->flow_id = flow->id;
        self->doubts = flow->doubts;
    }
    return true;
}

bool et_search_frame(et_pipeline *pipeline, et_frame_search *search)
{
    const et_pass pass = {
        .context = search, .on_flow = note_flow, .forgets_records = true, .is_survey = true};
    return decode_frame(pipeline, search) &&
           (search->skip != ET_SKIP_NONE || et_pipeline_run(pipeline, &pass));
}
