#include "plot_choice.h"

#include "eifeltrace/base/sort.h"

static void count_resends(uint64_t counts[2], const et_flow *flow)
{
    for (size_t i = 0; i < flow->retransmissions.count; i++)
        counts[flow->retransmissions.items[i].from]++;
}

static et_plot_choice rate(const et_plot_request *request, const et_flow *flow,
                           const uint64_t resends[2], et_side sender)
{
    const et_direction *direction = &flow->directions[sender];
    return (et_plot_choice){
        .flow_id = flow->id,
        .retransmissions = resends[sender],
        .bytes = direction->bytes,
        .sender = sender,
        .is_drawable = request->kind == ET_PLOT_TIMER
                           ? et_timer_view_allows_replay(et_timer_view_of(direction))
                           : direction->segments > 0,
    };
}

static bool is_better(const et_plot_choice *a, const et_plot_choice *b)
{
    if (a->retransmissions != b->retransmissions)
        return a->retransmissions > b->retransmissions;
    if (a->bytes != b->bytes)
        return a->bytes > b->bytes;
    if (a->is_drawable != b->is_drawable)
        return a->is_drawable;
    return a->flow_id < b->flow_id;
}

static et_plot_choice best_direction(const et_plot_request *request, const et_flow *flow,
                                     const uint64_t resends[2])
{
    if (request->has_direction)
        return rate(request, flow, resends, request->direction);
    et_plot_choice client = rate(request, flow, resends, ET_CLIENT);
    et_plot_choice server = rate(request, flow, resends, ET_SERVER);
    return is_better(&server, &client) ? server : client;
}

/* Data and ICMP errors about it speak for its sender, and a bare ACK for the other side. */
static et_side side_of(const et_packet *packet)
{
    return packet->role != ET_ROLE_ICMP && et_range_is_empty(et_packet_range(packet))
               ? et_side_other(packet->from)
               : (et_side)packet->from;
}

/* But a frame within a stall of the other side alone is about that: a window probe has no data. */
static et_side side_in_trouble(const et_plot_subject *subject, const et_packet *packet)
{
    et_side side = side_of(packet);
    et_side other = et_side_other(side);
    const et_stall *theirs = et_plot_stall_at(subject, other, packet->frame);
    bool is_theirs = theirs && packet->role != ET_ROLE_RETRANSMISSION &&
                     !et_plot_stall_at(subject, side, packet->frame) &&
                     (packet->length == 0 || packet->frame == theirs->first_frame);
    return is_theirs ? other : side;
}

et_plot_choice et_plot_choose_direction(const et_plot_request *request,
                                        const et_plot_subject *subject)
{
    const et_flow *flow = subject->flow;
    const et_plot_zoom *zoom = &request->options.zoom;
    uint64_t resends[2] = {0};
    count_resends(resends, flow);
    et_plot_choice best = best_direction(request, flow, resends);
    if (request->has_direction)
        return best;
    if (zoom->has_episode && zoom->episode < flow->episodes.count)
        return rate(request, flow, resends, flow->episodes.items[zoom->episode].from);
    const et_packet *packet = et_trace_find(&flow->trace, zoom->frame);
    if (packet)
        return rate(request, flow, resends, side_in_trouble(subject, packet));
    /* Only one direction's timer may be in view, as that of a server's replies. */
    et_plot_choice other = rate(request, flow, resends, et_side_other(best.sender));
    return !best.is_drawable && other.is_drawable && other.bytes > 0 ? other : best;
}

typedef struct {
    const et_plot_request *request;
    et_plot_choices *choices;
} survey;

/* A flow's notes are its two counts of retransmissions. */
static bool note_resends(void *context, void **notes, const et_flow *stretch,
                         const et_judgements *judgements, et_error *error)
{
    (void)context;
    (void)judgements;
    if (stretch->retransmissions.count == 0)
        return true;
    if (!*notes && !(*notes = calloc(2, sizeof(uint64_t))))
        return et_fail_memory(error);
    count_resends(*notes, stretch);
    return true;
}

static bool consider(void *context, et_flow *flow, const et_judgements *judgements, et_error *error)
{
    (void)judgements;
    const survey *self = context;
    static const uint64_t none[2];
    et_plot_choice choice = best_direction(self->request, flow, flow->notes ? flow->notes : none);
    if (self->request->is_all && (choice.retransmissions == 0 || !choice.is_drawable))
        return true;
    if (!self->request->is_all && self->choices->count > 0) {
        et_plot_choice *best = self->choices->items;
        if (choice.is_drawable == best->is_drawable ? is_better(&choice, best) : choice.is_drawable)
            *best = choice;
        return true;
    }
    et_plot_choice *slot = ET_ARRAY_PUSH(self->choices);
    if (!slot)
        return et_fail_memory(error);
    *slot = choice;
    return true;
}

int et_plot_compare_flow_ids(const void *a, const void *b)
{
    uint64_t first = ((const et_plot_choice *)a)->flow_id;
    uint64_t second = ((const et_plot_choice *)b)->flow_id;
    return ET_COMPARE(first, second);
}

bool et_plot_choose_flows(et_pipeline *pipeline, const et_plot_request *request,
                          et_plot_choices *choices)
{
    survey self = {request, choices};
    const et_pass pass = {.context = &self,
                          .on_flow = consider,
                          .on_stretch = note_resends,
                          .free_notes = free,
                          .forgets_records = true,
                          .is_survey = !request->is_all};
    if (!et_pipeline_run(pipeline, &pass))
        return false;
    ET_SORT(choices, et_plot_compare_flow_ids);
    return true;
}
