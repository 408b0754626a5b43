#include "cell.h"

#include "eifeltrace/base/sort.h"

#include <stdlib.h>
#include <string.h>

static int compare_seqs(const void *a, const void *b)
{
    return ET_COMPARE(*(const et_seq *)a, *(const et_seq *)b);
}

static int compare_openings(const void *left, const void *right)
{
    const et_opening *a = left, *b = right;
    return a->start != b->start ? ET_COMPARE(a->start, b->start) : ET_COMPARE(a->index, b->index);
}

static bool add_edge(et_cells *cells, et_seq edge)
{
    if (cells->edges.count > 0 && cells->edges.items[cells->edges.count - 1] == edge)
        return true;
    et_seq *slot = ET_ARRAY_PUSH(&cells->edges);
    if (slot)
        *slot = edge;
    return slot != NULL;
}

static bool add_segment(et_cells *cells, et_opening *slot, size_t index, const et_packet *packet)
{
    if (!slot)
        return false;
    et_range range = et_packet_range(packet);
    *slot = (et_opening){range.start, index};
    return add_edge(cells, range.start) && add_edge(cells, range.end);
}

static bool cut(et_cells *cells, const et_leg *leg)
{
    for (size_t i = 0; i < leg->sendings.count; i++)
        if (!add_segment(cells, ET_ARRAY_PUSH(&cells->sendings), i, leg->sendings.items[i].packet))
            return false;
    for (size_t i = 0; i < leg->arrivals.count; i++)
        if (!add_segment(cells, ET_ARRAY_PUSH(&cells->arrivals), i, leg->arrivals.items[i].packet))
            return false;
    ET_SORT(&cells->sendings, compare_openings);
    ET_SORT(&cells->arrivals, compare_openings);
    ET_SORT(&cells->edges, compare_seqs);
    size_t kept = 0;
    for (size_t i = 0; i < cells->edges.count; i++)
        if (kept == 0 || cells->edges.items[i] != cells->edges.items[kept - 1])
            cells->edges.items[kept++] = cells->edges.items[i];
    cells->edges.count = kept;
    return true;
}

typedef enum {
    RECEIPT_FAR,
    RECEIPT_NEAR,
    RECEIPT_DSACK,
} receipt_kind;

/* Gives each cell the first ACK that covers it, and skips the cells that already have one. */
typedef struct {
    et_cells *cells;
    receipt_kind kind;
    size_t *skips; /* from each cell, how far all have theirs */
} stamper;

static size_t next_unstamped(const stamper *stamp, size_t cell)
{
    size_t *skips = stamp->skips;
    while (skips[cell] > 0) {
        skips[cell] += skips[cell + skips[cell]];
        cell += skips[cell];
    }
    return cell;
}

static void stamp_range(const stamper *stamp, et_range range, const et_packet *ack)
{
    const et_cells *cells = stamp->cells;
    size_t i = next_unstamped(stamp, ET_RANK(&cells->edges, &range.start, compare_seqs));
    for (; i + 1 < cells->edges.count && cells->edges.items[i + 1] <= range.end;
         i = next_unstamped(stamp, i)) {
        et_receipts *receipts = &cells->receipts[i];
        const et_packet **slots[] = {&receipts->far, &receipts->near, &receipts->dsack};
        *slots[stamp->kind] = ack;
        stamp->skips[i] = 1;
    }
}

static bool is_ack_from(const et_packet *packet, et_side receiver)
{
    return packet->from == receiver && et_packet_is_pairable(packet) && packet->flags & ET_TCP_ACK;
}

static bool is_taken_back(const et_trace *trace, const et_packet *ack)
{
    for (const et_packet *next = ack + 1; next < trace->items + trace->count; next++)
        if (is_ack_from(next, ack->from))
            return next->ack < ack->ack;
    return false;
}

static void stamp_acks(const stamper *stamp, const et_flow *flow, et_side receiver)
{
    const et_trace *trace = &flow->trace;
    const bool has_stray_sack =
        et_direction_has(&flow->directions[et_side_other(receiver)], ET_ANOMALY_STRAY_SACK);
    memset(stamp->skips, 0, stamp->cells->edges.count * sizeof *stamp->skips);
    et_seq sent = INT64_MIN;
    for (size_t i = 0; i < trace->count; i++) {
        const et_packet *packet = &trace->items[i];
        if (packet->from != receiver && et_packet_is_pairable(packet))
            sent = et_max(sent, et_packet_range(packet).end);
        /* An ACK of unseen data shows a gap in the capture, or else is a stray. */
        if (!is_ack_from(packet, receiver) || (packet->ack > sent && is_taken_back(trace, packet)))
            continue;
        if (stamp->kind != RECEIPT_DSACK)
            stamp_range(stamp, (et_range){INT64_MIN, packet->ack}, packet);
        size_t blocks = stamp->kind == RECEIPT_DSACK ? packet->has_dsack : packet->sack_count;
        for (size_t block = 0; !has_stray_sack && block < blocks; block++)
            stamp_range(stamp, et_packet_sack(packet, block), packet);
    }
}

bool et_cells_init(et_cells *cells, const et_leg *leg)
{
    *cells = (et_cells){0};
    if (!cut(cells, leg))
        return false;
    cells->receipts = et_array_zeroed(cells->edges.count, sizeof *cells->receipts);
    size_t *skips = et_array_zeroed(cells->edges.count, sizeof *skips);
    bool ok = cells->receipts && skips;
    if (ok) {
        et_side receiver = et_side_other(leg->side);
        stamp_acks(&(stamper){cells, RECEIPT_FAR, skips}, leg->far, receiver);
        stamp_acks(&(stamper){cells, RECEIPT_NEAR, skips}, leg->near, receiver);
        stamp_acks(&(stamper){cells, RECEIPT_DSACK, skips}, leg->far, receiver);
        stamp_acks(&(stamper){cells, RECEIPT_DSACK, skips}, leg->near, receiver);
    }
    free(skips);
    return ok;
}

typedef struct {
    const et_cells *cells;
    et_leg *leg;
    et_leg_cell cell;
    size_t next_sending;
    size_t next_arrival;
    et_seq crowded_until;
} sweep;

static void turn_away(sweep *at, const et_packet *packet)
{
    at->crowded_until = et_max(at->crowded_until, et_packet_range(packet).end);
}

static void update_sendings(sweep *at)
{
    et_leg_cell *cell = &at->cell;
    size_t count = 0;
    for (size_t i = 0; i < cell->sending_count; i++)
        if (et_packet_range(cell->sendings[i]->packet).end > cell->range.start)
            cell->sendings[count++] = cell->sendings[i];
    for (; at->next_sending < at->cells->sendings.count; at->next_sending++) {
        const et_opening *opening = &at->cells->sendings.items[at->next_sending];
        if (opening->start > cell->range.start)
            break;
        et_leg_sending *sent = &at->leg->sendings.items[opening->index];
        if (count == ET_CELL_SENDINGS) {
            sent->is_crowded = true;
            turn_away(at, sent->packet);
            continue;
        }
        size_t place = count++;
        for (; place > 0 && cell->sendings[place - 1] > sent; place--)
            cell->sendings[place] = cell->sendings[place - 1];
        cell->sendings[place] = sent;
    }
    cell->sending_count = count;
}

static void update_arrivals(sweep *at)
{
    et_leg_cell *cell = &at->cell;
    size_t count = 0;
    for (size_t i = 0; i < cell->arrival_count; i++)
        if (et_packet_range(cell->arrivals[i]->packet).end > cell->range.start)
            cell->arrivals[count++] = cell->arrivals[i];
    for (; at->next_arrival < at->cells->arrivals.count; at->next_arrival++) {
        const et_opening *opening = &at->cells->arrivals.items[at->next_arrival];
        if (opening->start > cell->range.start)
            break;
        et_arrival *arrival = &at->leg->arrivals.items[opening->index];
        if (count == ET_CELL_ARRIVALS) {
            arrival->is_crowded = true;
            turn_away(at, arrival->packet);
            continue;
        }
        size_t place = count++;
        for (; place > 0 && cell->arrivals[place - 1] > arrival; place--)
            cell->arrivals[place] = cell->arrivals[place - 1];
        cell->arrivals[place] = arrival;
    }
    cell->arrival_count = count;
}

static void mark_crowded(const et_leg_cell *cell)
{
    for (size_t i = 0; i < cell->sending_count; i++)
        cell->sendings[i]->is_crowded = true;
    for (size_t i = 0; i < cell->arrival_count; i++)
        cell->arrivals[i]->is_crowded = true;
}

void et_cells_visit(const et_cells *cells, et_leg *leg,
                    void (*visit)(et_leg *, const et_leg_cell *))
{
    sweep at = {.cells = cells, .leg = leg, .crowded_until = INT64_MIN};
    for (size_t i = 0; i + 1 < cells->edges.count; i++) {
        at.cell.range = (et_range){cells->edges.items[i], cells->edges.items[i + 1]};
        at.cell.receipts = cells->receipts[i];
        update_sendings(&at);
        update_arrivals(&at);
        if (at.cell.range.start < at.crowded_until)
            mark_crowded(&at.cell);
        else if (at.cell.sending_count + at.cell.arrival_count > 0)
            visit(leg, &at.cell);
    }
}

void et_cells_free(et_cells *cells)
{
    free(cells->edges.items);
    free(cells->receipts);
    free(cells->sendings.items);
    free(cells->arrivals.items);
}
