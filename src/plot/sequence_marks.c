#include "sequence_marks.h"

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

/* SACKs and the window are drawn where they act: at the sender. */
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

static void add_trace(et_figure *figure, const et_ends *ends, const et_end *end)
{
    for (size_t i = 0; i < end->trace->count; i++) {
        const et_packet *packet = &end->trace->items[i];
        if (packet->role == ET_ROLE_CAPTURE_COPY)
            continue;
        if (packet->from == ends->subject->sender)
            add_data(figure, ends, end, packet);
        else if (et_packet_answers(packet, ends->subject->sender))
            add_ack(figure, ends, end, packet);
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
    et_vantage vantage = ends->subject->flow->directions[ends->subject->sender].vantage;
    if (ends->other.trace != NULL || vantage == ET_VANTAGE_SENDER) {
        series[ET_LAYER_DATA].label = "sender data";
        series[ET_LAYER_ACK].label = "sender ACKs";
    } else if (vantage == ET_VANTAGE_RECEIVER) {
        series[ET_LAYER_DATA].label = et_layer_style(ET_LAYER_RAISED_DATA)->label;
        series[ET_LAYER_ACK].label = et_layer_style(ET_LAYER_RAISED_ACK)->label;
    }
    if (ends->first.is_raised)
        series[ET_LAYER_OTHER_END].label = "retransmission leaves";
}

void et_add_sequence_marks(et_figure *figure, const et_ends *ends)
{
    figure->series[ET_LAYER_RAISED_ACK].is_raised = true;
    add_trace(figure, ends, &ends->first);
    if (ends->other.trace != NULL)
        add_trace(figure, ends, &ends->other);
    add_retransmissions(figure, ends);
    et_subject_shade_episodes(ends->subject, ends->first.zero, figure);
    name_layers(figure, ends);
}
