#include "eifeltrace/plot/excerpt.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    size_t packets;
    size_t resends;
    size_t episodes;
} place;

struct et_plot_excerpt {
    uint64_t frame;
    size_t reach;
    et_flow flow;
    ET_ARRAY(et_judgement) resend_judgements;
    ET_ARRAY(et_episode_judgement) episode_judgements;
    et_judgements judgements;
    place mark; /* the end of a stretch: the frame's once it has come, till then the next cut */
    bool has_frame;
    bool is_cut;
};

#define DROP_FIRST(array, number)                                                                  \
    ((number) > 0 && memmove((array)->items, (array)->items + (number),                            \
                             ((array)->count -= (number)) * sizeof *(array)->items))

et_plot_excerpt *et_plot_excerpt_new(uint64_t frame, size_t reach)
{
    et_plot_excerpt *self = malloc(sizeof *self);
    if (self != NULL)
        *self = (et_plot_excerpt){.frame = frame, .reach = reach};
    return self;
}

static place end_of(const et_flow *flow)
{
    return (place){flow->trace.count, flow->retransmissions.count, flow->episodes.count};
}

static void cut_at_mark(et_plot_excerpt *self)
{
    et_flow *flow = &self->flow;
    const place cut = self->mark;
    self->is_cut |= DROP_FIRST(&flow->trace, cut.packets);
    (void)DROP_FIRST(&flow->retransmissions, cut.resends);
    (void)DROP_FIRST(&self->resend_judgements, cut.resends);
    (void)DROP_FIRST(&flow->episodes, cut.episodes);
    (void)DROP_FIRST(&self->episode_judgements, cut.episodes);
    flow->episodes_before += cut.episodes;
    for (size_t i = 0; i < flow->retransmissions.count; i++)
        flow->retransmissions.items[i].episode -= (uint32_t)cut.episodes;
    for (size_t i = 0; i < flow->episodes.count; i++) {
        flow->episodes.items[i].opener -= (uint32_t)cut.resends;
        flow->episodes.items[i].last -= (uint32_t)cut.resends;
    }
    self->mark = end_of(flow);
}

bool et_plot_excerpt_add(et_plot_excerpt *excerpt, const et_flow *stretch,
                         const et_judgements *judgements)
{
    et_flow *flow = &excerpt->flow;
    if (flow->trace.count - excerpt->mark.packets >= excerpt->reach) {
        if (excerpt->has_frame) {
            excerpt->is_cut = true;
            return true;
        }
        cut_at_mark(excerpt);
    }
    if (!et_flow_append_records(flow, stretch) ||
        !ET_ARRAY_APPEND(&flow->trace, stretch->trace.items, stretch->trace.count) ||
        !ET_ARRAY_APPEND(&excerpt->resend_judgements, judgements->retransmissions,
                         stretch->retransmissions.count) ||
        !ET_ARRAY_APPEND(&excerpt->episode_judgements, judgements->episodes,
                         stretch->episodes.count))
        return false;
    for (size_t i = 0; !excerpt->has_frame && i < stretch->trace.count; i++)
        if (stretch->trace.items[i].frame == excerpt->frame) {
            excerpt->has_frame = true;
            excerpt->mark = end_of(flow);
        }
    return true;
}

et_plot_subject et_plot_excerpt_finish(et_plot_excerpt *excerpt, const et_flow *flow)
{
    const et_flow kept = excerpt->flow;
    excerpt->flow = *flow;
    excerpt->flow.trace = kept.trace;
    excerpt->flow.retransmissions = kept.retransmissions;
    excerpt->flow.episodes = kept.episodes;
    excerpt->flow.episodes_before = kept.episodes_before;
    et_trace_sort(&excerpt->flow.trace);
    for (size_t i = 0; i < excerpt->resend_judgements.count; i++)
        et_judgement_revise(&excerpt->resend_judgements.items[i], flow);
    excerpt->judgements = (et_judgements){.retransmissions = excerpt->resend_judgements.items,
                                          .episodes = excerpt->episode_judgements.items};
    return (et_plot_subject){
        .flow = &excerpt->flow, .judgements = &excerpt->judgements, .is_part = excerpt->is_cut};
}

void et_plot_excerpt_free(et_plot_excerpt *excerpt)
{
    if (excerpt == NULL)
        return;
    et_flow_free(&excerpt->flow);
    free(excerpt->resend_judgements.items);
    free(excerpt->episode_judgements.items);
    free(excerpt);
}
