/* Copies the inputs' flows into one report, under their new ids. */
#include "merger.h"

#include "frame_set.h"
#include <string.h>

typedef struct {
    et_merger *merger;
    et_report *report;
    et_stored_flow flow;
    size_t lasting_lists; /* of the store: those of the summaries */
    et_flow_warnings flow_warnings;
    /* Of all shards of the present capture: a flow's id is its rank by first frame. */
    et_frame_set first_frames;
} copier;

typedef bool line_visitor(copier *self, const et_part *part, et_error *error);

static bool fail_misfit(const et_part *part, et_error *error)
{
    et_fail(error, "this flow does not fit the rest of the report; run its analysis again");
    return et_jsonl_blame(part->file, error);
}

static bool visit_flows(copier *self, const et_part *parts, size_t count, line_visitor *visit,
                        et_error *error)
{
    bool ok = true;
    for (const et_part *part = parts; ok && part < parts + count; part++) {
        ok = et_jsonl_seek(part->file, part->start, error);
        for (uint64_t i = 0; ok && i < part->flow_count; i++) {
            ok = et_jsonl_read(part->file, error) &&
                 (part->file->length > 0 ||
                  et_fail(error, "%s changed while it was read", part->file->name)) &&
                 visit(self, part, error);
        }
        et_jsonl_pause(part->file);
    }
    return ok;
}

static bool note_first_frame(copier *self, const et_part *part, et_error *error)
{
    et_line_head head;
    return et_line_read_head(part->file, &head, error) &&
           (et_frame_set_add(&self->first_frames, head.first_frame) || fail_misfit(part, error));
}

static bool copy_flow(copier *self, const et_part *part, et_error *error)
{
    et_flow_record *flow = &self->flow.record;
    et_json_store_drop_lists(&self->merger->store, self->lasting_lists);
    if (!et_line_read_flow(part->file, &self->merger->store, &self->flow, error))
        return false;
    bool is_shard = part->shard.count > 0;
    if (flow->capture >= part->capture_count ||
        (is_shard && !et_frame_set_rank(&self->first_frames, flow->first_frame, &flow->id)))
        return fail_misfit(part, error);
    flow->id += self->merger->captures.items[part->first_capture].first_flow;
    flow->capture += part->first_capture;
    et_flow_warnings_count(&self->flow_warnings, flow->id, &flow->directions[ET_CLIENT].facts,
                           &flow->directions[ET_SERVER].facts, flow->ending);
    return et_report_add(self->report, flow, error);
}

static bool copy_shards(copier *self, const et_part *shards, et_error *error)
{
    const et_capture_record *capture = &self->merger->captures.items[shards->first_capture];
    if (!et_frame_set_init(&self->first_frames, capture->traffic.packets))
        return et_fail_memory(error);
    bool ok = visit_flows(self, shards, shards->shard.count, note_first_frame, error);
    et_frame_set_seal(&self->first_frames);
    ok = ok && visit_flows(self, shards, shards->shard.count, copy_flow, error);
    et_frame_set_free(&self->first_frames);
    return ok;
}

/* Among many captures, a warning must say which one it is about. */
static void name_warned_captures(et_merger *merger)
{
    for (size_t i = 0; merger->captures.count > 1 && i < merger->warnings.count; i++) {
        et_warning *warning = &merger->warnings.items[i];
        const char *name = merger->warned_captures[i];
        const et_warning plain = *warning;
        if (name && !strstr(plain.message, name) &&
            snprintf(warning->message, sizeof warning->message, "%s: %s", name, plain.message) >=
                (int)sizeof warning->message)
            *warning = plain;
    }
}

bool et_merger_write(et_merger *merger, et_report_config config, et_error *error)
{
    config.captures = merger->captures.items;
    config.capture_count = merger->captures.count;
    copier self = {.merger = merger,
                   .report = et_report_new(&config, error),
                   .lasting_lists = merger->store.lists.count};
    bool ok = self.report != NULL;
    for (size_t i = 0; ok && i < merger->parts.count; i++) {
        const et_part *part = &merger->parts.items[i];
        if (part->shard.count == 0)
            ok = visit_flows(&self, part, 1, copy_flow, error);
        else if (part->shard.index == 1)
            ok = copy_shards(&self, part, error);
    }
    name_warned_captures(merger);
    et_warnings_add_flows(&merger->warnings, &self.flow_warnings);
    ok = ok && et_report_finish(self.report, &merger->warnings, error);
    et_report_free(self.report);
    et_stored_flow_free(&self.flow);
    return ok;
}

const et_warnings *et_merger_warnings(const et_merger *merger)
{
    return &merger->warnings;
}

bool et_merger_is_damaged(const et_merger *merger)
{
    for (size_t i = 0; i < merger->captures.count; i++)
        if (merger->captures.items[i].reading == ET_READING_DAMAGED)
            return true;
    return false;
}
