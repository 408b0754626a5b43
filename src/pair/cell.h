/*
 * A leg's sequence space, cut wherever a segment of either capture starts or ends. Within a cell
 * all bytes share one story, however offload and repacketizing cut the frames.
 */
#ifndef EIFELTRACE_PAIR_CELL_H
#define EIFELTRACE_PAIR_CELL_H

#include "receipts.h"

/* Segments beyond these many copies of a byte are marked as crowded, which keeps work linear. */
enum {
    ET_CELL_SENDINGS = 32,
    ET_CELL_ARRIVALS = 96,
};

typedef struct {
    et_range range;
    et_receipts receipts;
    size_t sending_count;
    size_t arrival_count;
    et_leg_sending *sendings[ET_CELL_SENDINGS]; /* both in capture order */
    et_arrival *arrivals[ET_CELL_ARRIVALS];
} et_leg_cell;

typedef struct {
    et_seq start;
    size_t index; /* into the leg's sendings or arrivals */
} et_opening;

typedef struct {
    ET_ARRAY(et_seq) edges;
    et_receipts *receipts; /* of the cell that starts at each edge */
    ET_ARRAY(et_opening) sendings;
    ET_ARRAY(et_opening) arrivals;
} et_cells;

/* Call et_cells_free() even if it fails, for lack of memory. */
bool et_cells_init(et_cells *cells, et_leg *leg);

/* Visits, in order, each cell that holds a segment and is not crowded. */
void et_cells_visit(const et_cells *cells, et_leg *leg,
                    void (*visit)(et_leg *, const et_leg_cell *));

void et_cells_free(et_cells *cells);

#endif
