#include "cell.h"

#include "eifeltrace/base/sort.h"

#include <stdlib.h>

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

bool et_cells_init(et_cells *cells, et_leg *leg)
{
    *cells = (et_cells){0};
    if (!cut(cells, leg))
        return false;
    cells->receipts = et_receipts_find(leg, cells->edges.items, cells->edges.count);
    return cells->receipts != NULL;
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
