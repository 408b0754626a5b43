#include "sequence_marks.h"

#include "walk.h"

static void add_range(et_figure *figure, et_layer layer, double x, et_range range)
{
    et_figure_add(figure, layer, x, (double)range.start, (double)et_range_length(range));
}

static void add_segment(et_figure *figure, et_layer layer, const et_end *end,
                        const et_packet *packet)
{
    figure->series[layer].is_raised = end->is_raised;
    add_range(figure, layer, et_end_x(end, packet->time), et_packet_range(packet));
}

/* The layer that tells a segment from ordinary data, or ET_LAYER_COUNT. */
static et_layer role_layer(et_role role)
{
    switch (role) {
    case ET_ROLE_LATE_ORIGINAL:
        return ET_LAYER_LATE;
    case ET_ROLE_NETWORK_COPY:
        return ET_LAYER_COPY;
    case ET_ROLE_KEEP_ALIVE:
    case ET_ROLE_WINDOW_PROBE:
        return ET_LAYER_PROBE;
    default:
        return ET_LAYER_COUNT;
    }
}

static void add_data(et_figure *figure, const et_ends *ends, const et_end *end,
                     const et_packet *packet)
{
    bool is_analyzed = end == &ends->first;
    if (is_analyzed && role_layer(packet->role) != ET_LAYER_COUNT)
        add_segment(figure, role_layer(packet->role), end, packet);
    if (et_range_is_empty(et_packet_range(packet)))
        return;
    if (is_analyzed && et_ends_is_lost(ends, packet->frame))
        add_segment(figure, ET_LAYER_LOST, end, packet);
    if (!is_analyzed || packet->role != ET_ROLE_RETRANSMISSION)
        add_segment(figure, end->is_raised ? ET_LAYER_RAISED_DATA : ET_LAYER_DATA, end, packet);
}

/* SACKs are drawn where they act: at the sender. */
static void add_ack(et_figure *figure, const et_ends *ends, const et_end *end,
                    const et_packet *packet)
{
    double x = et_end_x(end, packet->time);
    et_figure_add(figure, end->is_raised ? ET_LAYER_RAISED_ACK : ET_LAYER_ACK, x,
                  (double)packet->ack, 0);
    if (end->is_raised)
        return;
    for (size_t block = 0; block < packet->sack_count; block++)
        add_range(figure, block == 0 && packet->has_dsack ? ET_LAYER_DSACK : ET_LAYER_SACK, x,
                  et_packet_sack(packet, block));
    if (ends->subject->flow->directions[packet->from].knows_window_scale)
        et_figure_add(figure, ET_LAYER_WINDOW, x, (double)(packet->ack + packet->window), 0);
}

/* What has no place of its own among these sequence numbers stands on the ACK line. */
static void add_events(et_figure *figure, const et_trace_walk *walk, double x)
{
    const et_packet *packet = walk->packet;
    double y = (double)(walk->step == ET_WALK_DATA ? packet->seq : walk->acked);
    if (walk->step == ET_WALK_RESET || walk->step == ET_WALK_STRAY) {
        et_figure_add(figure, walk->step == ET_WALK_RESET ? ET_LAYER_RESET : ET_LAYER_STRAY, x, y,
                      0);
        return;
    }
    if (walk->step == ET_WALK_ICMP) {
        bool is_about_data = packet->from == walk->sender && walk->used.start <= packet->seq &&
                             packet->seq <= walk->used.end;
        et_figure_add(figure, ET_LAYER_ICMP, x, is_about_data ? (double)packet->seq : y, 0);
        return;
    }
    if (packet->flags & ET_TCP_SYN)
        et_figure_add(figure, ET_LAYER_SYN, x, y, 0);
    else if (walk->step == ET_WALK_ACK && packet->window == 0)
        et_figure_add(figure, ET_LAYER_ZERO_WINDOW, x, y, 0);
    if (packet->flags & ET_TCP_FIN)
        et_figure_add(figure, ET_LAYER_FIN, x,
                      y + (walk->step == ET_WALK_DATA ? packet->length : 0), 0);
}

static bool is_marked(const et_plot_mark *mark, double x)
{
    return mark->name.text[0] != '\0' && et_time_seconds(mark->from) <= x &&
           x <= et_time_seconds(mark->to);
}

static void add_trace(et_figure *figure, const et_ends *ends, const et_end *end,
                      const et_plot_mark *mark)
{
    for (et_trace_walk walk = et_walk_of(end->trace, ends->subject->sender); et_walk_next(&walk);) {
        double x = et_end_x(end, walk.packet->time);
        if (walk.step == ET_WALK_DATA)
            add_data(figure, ends, end, walk.packet);
        if (walk.step == ET_WALK_ACK)
            add_ack(figure, ends, end, walk.packet);
        if (end->is_raised)
            continue;
        add_events(figure, &walk, x);
        if (walk.step == ET_WALK_DATA && walk.packet->length > 0 && is_marked(mark, x))
            add_segment(figure, ET_LAYER_MARKED_DATA, end, walk.packet);
    }
}

static void add_retransmissions(et_figure *figure, const et_ends *ends)
{
    const et_plot_subject *subject = ends->subject;
    for (size_t i = 0; i < subject->flow->retransmissions.count; i++) {
        const et_retransmission *resent = &subject->flow->retransmissions.items[i];
        const et_packet *packet = et_trace_find(ends->first.trace, resent->frame);
        if (resent->from != subject->sender || packet == NULL)
            continue;
        et_verdict verdict = subject->judgements->retransmissions[i].verdict;
        add_segment(figure, et_verdict_layer(verdict), &ends->first, packet);
        const et_packet *same = et_ends_counterpart(ends, resent->frame);
        if (same != NULL) {
            /* Offload may have joined it with others, so its own bytes say where it stands. */
            et_packet there = *packet;
            there.time = same->time;
            add_segment(figure, ET_LAYER_OTHER_END, &ends->other, &there);
        }
    }
}

static void name_layers(et_figure *figure, const et_ends *ends)
{
    et_series *series = figure->series;
    if (ends->other.trace != NULL) {
        series[ET_LAYER_DATA].label = (et_word){"data at sender"};
        series[ET_LAYER_ACK].label = (et_word){"ACKs at sender"};
    }
    if (ends->first.is_raised)
        series[ET_LAYER_OTHER_END].label = (et_word){"retransmission leaves"};
}

void et_add_sequence_marks(et_figure *figure, const et_ends *ends, const et_plot_mark *mark)
{
    figure->series[ET_LAYER_RAISED_ACK].is_raised = true;
    add_trace(figure, ends, &ends->first, mark);
    if (ends->other.trace != NULL)
        add_trace(figure, ends, &ends->other, mark);
    add_retransmissions(figure, ends);
    et_subject_shade(ends->subject, ends->first.zero, figure);
    name_layers(figure, ends);
}
