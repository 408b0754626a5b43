/*
 * Reads the two captures side by side, each into a tracker of its own. A connection's half waits in
 * the lobby until its other half is found, and the couple is then paired as its logs come in.
 */
#include "lobby.h"
#include "results.h"

#include <stdlib.h>

/* Segments. The turns depend on nothing else, so neither do the results on how batches are cut. */
enum {
    TURN = 256
};

typedef struct pairer pairer;

typedef struct {
    pairer *owner;
    et_pair_capture capture;
    et_tracker *tracker;
    et_pair_batch batch; /* what is left of it */
    uint64_t segments;
    et_time time; /* of the last */
    uint64_t flows;
    uint64_t last_data_frame;
} input;

struct pairer {
    const et_pair_config *config;
    input inputs[2];
    et_lobby lobby;
    et_pair_state state;
};

static bool take_part(void *context, et_log_part *part, et_error *error)
{
    input *from = context;
    pairer *self = from->owner;
    et_half *half = part->state;
    if (!half) {
        half = et_half_new();
        if (!half || !et_lobby_admit(&self->lobby, from->capture, half)) {
            free(half);
            et_log_free(&part->log);
            return et_fail_memory(error);
        }
        part->state = half;
        from->flows++;
    }
    self->lobby.load += half->couple ? 0 : part->log.count;
    if (et_half_add(half, part))
        return !half->couple || et_couple_advance(half->couple, &self->state, error);
    if (half->couple && half->has_ended)
        et_couple_abandon(half);
    return et_fail_memory(error);
}

static void abandon(void *context, void *state)
{
    et_half *half = state;
    (void)context;
    if (half->couple)
        et_couple_abandon(half);
}

static bool bar_shared_frames(input *from, size_t count, et_error *error)
{
    for (size_t i = 0; from->capture == ET_PAIR_FIRST && i < count; i++) {
        const et_segment *segment = &from->batch.segments[i];
        if (segment->length == 0 && !(segment->flags & (ET_TCP_SYN | ET_TCP_FIN)))
            continue;
        if (segment->frame == from->last_data_frame &&
            !et_results_bar_frame(from->owner->state.results, segment->frame, error))
            return false;
        from->last_data_frame = segment->frame;
    }
    return true;
}

static bool take_turn(pairer *self, input *from, et_error *error)
{
    et_pair_batch *batch = &from->batch;
    et_pair_state *state = &self->state;
    for (size_t left = TURN; left > 0;) {
        if (batch->count == 0 && batch->is_last) {
            state->positions[from->capture] = from->time;
            state->has_drops[from->capture] |= batch->has_drops;
            self->lobby.has_ended[from->capture] = true;
            return et_tracker_finish(from->tracker, error);
        }
        if (batch->count == 0) {
            if (!self->config->read(self->config->context, from->capture, batch, error))
                return false;
            state->starts[from->capture] = batch->start;
            continue;
        }
        const size_t count = batch->count < left ? batch->count : left;
        if (!bar_shared_frames(from, count, error) ||
            !et_tracker_add(from->tracker, batch->segments, count, error))
            return false;
        left -= count;
        from->time = batch->segments[count - 1].time;
        batch->segments += count;
        batch->count -= count;
        from->segments += count;
    }
    state->positions[from->capture] = from->time;
    return true;
}

/* The one that is behind. Until a packet is found in both, their clocks say nothing. */
static et_pair_capture choose_next(const pairer *self)
{
    const et_pair_state *state = &self->state;
    if (self->lobby.has_ended[ET_PAIR_FIRST] || self->lobby.has_ended[ET_PAIR_OTHER])
        return self->lobby.has_ended[ET_PAIR_FIRST] ? ET_PAIR_OTHER : ET_PAIR_FIRST;
    const bool is_first_behind =
        state->sync.frame == 0
            ? self->inputs[ET_PAIR_FIRST].segments <= self->inputs[ET_PAIR_OTHER].segments
            : et_time_seconds(state->positions[ET_PAIR_FIRST]) -
                      et_time_seconds(state->sync.times[ET_PAIR_FIRST]) <=
                  et_time_seconds(state->positions[ET_PAIR_OTHER]) -
                      et_time_seconds(state->sync.times[ET_PAIR_OTHER]);
    return is_first_behind ? ET_PAIR_FIRST : ET_PAIR_OTHER;
}

/* Requests and their answers make any capture the receiver's of something. */
enum {
    REVERSED_RATIO = 4
};

static void finish(pairer *self)
{
    et_pair_state *state = &self->state;
    et_pair_summary *summary = &state->summary;
    for (size_t c = 0; c < ET_COUNT(self->inputs); c++)
        summary->unpaired_flows[c] = self->inputs[c].flows - summary->paired_flows;
    summary->is_reversed =
        state->payloads[ET_PAIR_OTHER] / REVERSED_RATIO > state->payloads[ET_PAIR_FIRST];
    summary->is_same_point = state->has_same_point && summary->paired_flows == 0;
    et_results_finish(state->results, summary, state->has_drops);
}

et_pairing *et_pair_captures(const et_pair_config *config, et_error *error)
{
    pairer self = {.config = config,
                   .state = {.results = et_results_new(), .keeps_traces = config->keeps_traces}};
    bool ok = self.state.results != NULL;
    for (et_pair_capture c = ET_PAIR_FIRST; ok && c <= ET_PAIR_OTHER; c++) {
        const et_tracker_config tracking = {.max_flows = config->max_flows,
                                            .seed = config->seed,
                                            .context = &self.inputs[c],
                                            .on_part = take_part,
                                            .free_state = abandon};
        self.inputs[c] =
            (input){.owner = &self, .capture = c, .tracker = et_tracker_new(&tracking)};
        ok = self.inputs[c].tracker != NULL;
    }
    if (!ok)
        et_fail_memory(error);
    while (ok && !(self.lobby.has_ended[ET_PAIR_FIRST] && self.lobby.has_ended[ET_PAIR_OTHER]))
        ok = take_turn(&self, &self.inputs[choose_next(&self)], error) &&
             et_lobby_search(&self.lobby, &self.state, error);
    et_tracker_free(self.inputs[ET_PAIR_FIRST].tracker);
    et_tracker_free(self.inputs[ET_PAIR_OTHER].tracker);
    et_lobby_free(&self.lobby);
    if (!ok) {
        et_pairing_free(self.state.results);
        return NULL;
    }
    finish(&self);
    return self.state.results;
}
