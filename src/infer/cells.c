/* Cuts the sequence space wherever a send, an ACK or a SACK block begins or ends. */
#include "steps.h"

#include "eifeltrace/base/sort.h"

enum {
    /* These bound the work. No sender joins so many segments, or repeats one so often. */
    MOST_CELLS_OF_A_SEND = 2048,
    MOST_COPIES = 64,
    /* How far a block may lie from the data seen, in segments, because the capture missed some. */
    MISSED_SEGMENTS = 64,
};

/* The same in bytes, where the capture holds too little of the stream to say what was sent. */
#define UNSEEN_FLIGHT (INT64_C(1) << 25)

/* A firewall that shifts sequence numbers may leave the SACK blocks as they were. */
static void screen_blocks(et_stream *stream)
{
    const et_direction *direction = stream->direction;
    const et_ack *end = stream->acks.items + stream->acks.count;
    et_range sent = {direction->has_syn ? 0 : stream->origin - UNSEEN_FLIGHT,
                     stream->sends.count ? stream->sends.items[stream->sends.count - 1].top
                                         : stream->origin};
    if (stream->acks.count)
        sent.end = et_max(sent.end, end[-1].ack);
    sent.end += direction->has_syn && !et_direction_has(direction, ET_ANOMALY_CAPTURE_GAP)
                    ? (int64_t)MISSED_SEGMENTS * direction->segment_size
                    : UNSEEN_FLIGHT;
    for (const et_ack *ack = stream->acks.items; ack < end && direction->segment_size; ack++) {
        const et_packet *packet = et_ack_packet(stream, ack);
        for (size_t i = 0; i < packet->sack_count; i++) {
            const et_range block = et_packet_sack(packet, i);
            if (et_range_is_empty(block) || !et_range_covers(sent, block))
                et_stream_flag(stream, ET_ANOMALY_STRAY_SACK, ack->packet);
        }
    }
    for (const et_ack *ack = stream->acks.items; ack < end && !et_direction_trusts_sack(direction);
         ack++)
        stream->packets[ack->packet].has_dsack = false;
}

static int by_value(const void *a, const void *b)
{
    return ET_COMPARE(*(const et_seq *)a, *(const et_seq *)b);
}

static bool holds(const et_seq *sorted, size_t count, size_t *near, et_seq edge)
{
    size_t low = *near;
    size_t high = low;
    for (size_t stride = 1; low > 0 && sorted[low] > edge; stride *= 2)
        low -= stride < low ? stride : low;
    for (size_t stride = 1; high < count - 1 && sorted[high] < edge; stride *= 2)
        high += stride < count - 1 - high ? stride : count - 1 - high;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (sorted[middle] < edge)
            low = middle + 1;
        else
            high = middle;
    }
    *near = low;
    return sorted[low] == edge;
}

static bool add_far_edge(et_view *view, size_t *near, et_seq edge)
{
    if (holds(view->edges[0].items, view->edges[0].count, near, edge))
        return true;
    et_seq *slot = ET_ARRAY_PUSH(&view->edges[1]);
    if (slot)
        *slot = edge;
    return slot != NULL;
}

/* An edge mostly stays, or moves on by a segment or two. */
static inline bool add_odd_edge(et_view *view, size_t *near, et_seq edge)
{
    const et_seq *rising = view->edges[0].items;
#pragma GCC unroll 3
    for (size_t step = 0; step < 3; step++) {
        if (*near + step < view->edges[0].count && rising[*near + step] == edge) {
            *near += step;
            return true;
        }
    }
    return add_far_edge(view, near, edge);
}

static bool add_ack_edges(et_view *view, const et_stream *stream)
{
    const bool has_blocks = et_direction_trusts_sack(stream->direction);
    size_t near = 0;
    size_t near_starts[ET_SACK_BLOCKS] = {0};
    size_t near_ends[ET_SACK_BLOCKS] = {0};
    for (const et_ack *ack = stream->acks.items; ack < stream->acks.items + stream->acks.count;
         ack++) {
        if ((ack == stream->acks.items && !add_odd_edge(view, &near, ack->una)) ||
            (ack->ack > ack->una && !add_odd_edge(view, &near, ack->ack)))
            return false;
        const et_packet *packet = et_ack_packet(stream, ack);
        for (size_t i = 0; has_blocks && i < packet->sack_count; i++)
            if (!add_odd_edge(view, &near_starts[i], et_packet_sack(packet, i).start) ||
                !add_odd_edge(view, &near_ends[i], et_packet_sack(packet, i).end))
                return false;
    }
    return true;
}

static bool collect_edges(et_view *view, const et_stream *stream)
{
    const et_send *end = stream->sends.items + stream->sends.count;
    view->edges[0].count = view->edges[1].count = 0;
    if (!ET_ARRAY_RESERVE(&view->edges[0], 2 * stream->sends.count + 1))
        return false;
    /* Nearly all edges rise, and so need no sorting. */
    et_seq *top = view->edges[0].items;
    const et_send *first_odd = NULL;
    *top = stream->origin;
    for (const et_send *send = stream->sends.items; send < end; send++) {
        if (send->role != ET_ROLE_ORIGINAL)
            continue;
        if (send->range.start > *top)
            *++top = send->range.start;
        else if (send->range.start < *top && !first_odd)
            first_odd = send;
        if (send->range.end > *top)
            *++top = send->range.end;
    }
    view->edges[0].count = (size_t)(top + 1 - view->edges[0].items);
    size_t near = 0;
    for (const et_send *send = first_odd ? first_odd : end; send < end; send++)
        if (send->role == ET_ROLE_ORIGINAL && send->range.start < et_top_before(stream, send) &&
            (!add_odd_edge(view, &near, send->range.start) ||
             !add_odd_edge(view, &near, send->range.end)))
            return false;
    return add_ack_edges(view, stream);
}

static bool merge_edges(et_view *view, et_stream *stream)
{
    static const et_seq_cell blank = {.held = ET_NONE,
                                      .acked = ET_NONE,
                                      .first_dsack = ET_NONE,
                                      .brought = ET_NONE,
                                      .sole = ET_NONE};
    ET_SORT(&view->edges[1], by_value);
    const size_t counts[2] = {view->edges[0].count, view->edges[1].count};
    if (!ET_ARRAY_RESERVE(&stream->cells, counts[0] + counts[1]))
        return false;
    et_seq_cell *cells = stream->cells.items;
    const et_seq *odd = view->edges[1].items;
    et_seq_cell *cell = cells;
    for (size_t a = 0, b = 0; a < counts[0] || b < counts[1]; cell++) {
        const bool takes_odd =
            b < counts[1] && (a == counts[0] || odd[b] < view->edges[0].items[a]);
        const et_seq edge = takes_odd ? odd[b] : view->edges[0].items[a++];
        while (b < counts[1] && odd[b] == edge)
            b++;
        *cell = blank;
        cell->start = edge;
    }
    stream->cells.count = (size_t)(cell - cells) - 1;
    return true;
}

/* Counts each cell's copies in `next_unheld`, which has no use yet. */
static void place_sends(et_stream *stream)
{
    et_seq_cell *cells = stream->cells.items;
    et_index near[2] = {0, 0};
    const et_send *end = stream->sends.items + stream->sends.count;
    for (et_send *send = stream->sends.items; send < end; send++) {
        if (send->role != ET_ROLE_ORIGINAL)
            continue;
        et_index *last = &near[send->range.start < et_top_before(stream, send)];
        send->first_cell = et_cell_at(stream, send->range.start, *last);
        send->end_cell = *last = et_cell_at(stream, send->range.end, send->first_cell + 1);
        if (send->end_cell - send->first_cell > MOST_CELLS_OF_A_SEND && last != near) {
            et_stream_flag(stream, ET_ANOMALY_RANGE_LIMIT, send->packet);
            stream->packets[send->packet].role = send->role = ET_ROLE_STRAY;
            send->end_cell = send->first_cell;
        }
        for (size_t at = send->first_cell, stop = send->end_cell; at < stop; at++)
            cells[at].next_unheld++;
    }
}

bool et_cut_cells(et_view *view, et_stream *stream)
{
    if (stream->direction->uses_sack)
        screen_blocks(stream);
    if (!collect_edges(view, stream) || !merge_edges(view, stream))
        return false;
    place_sends(stream);
    et_seq_cell *cells = stream->cells.items;
    size_t total = 0;
    for (et_seq_cell *cell = cells; cell <= cells + stream->cells.count; cell++) {
        const size_t copies = (size_t)et_min(cell->next_unheld, MOST_COPIES);
        cell->next_unheld = cell->first_copy = (et_index)total;
        total += copies;
    }
    if (total >= ET_NONE || !ET_ARRAY_RESERVE(&stream->copies, total + 1))
        return false;
    const et_send *send = stream->sends.items;
    for (et_index i = 0; i < stream->sends.count; i++, send++)
        for (size_t at = send->first_cell, stop = send->end_cell; at < stop; at++)
            if (cells[at].next_unheld < cells[at + 1].first_copy)
                stream->copies.items[cells[at].next_unheld++] = i;
    stream->copies.count = total;
    return true;
}
