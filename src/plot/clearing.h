/* A coarse map of where a panel has ink, to find room for the inset and the numbered arrows. */
#ifndef EIFELTRACE_PLOT_CLEARING_H
#define EIFELTRACE_PLOT_CLEARING_H

#include "thin.h"

enum {
    ET_BADGE_RADIUS = 9
};

/* How much it would hurt to cover something. */
typedef enum {
    ET_INK_FAINT = 1,
    ET_INK_DATA = 4,
    ET_INK_ARROW = 20,
    ET_INK_TEXT = 200,
} et_ink;

typedef struct {
    et_box box;
    size_t columns;
    size_t rows;
    uint8_t *cells;
} et_clearing;

/* Fails only for lack of memory. Release it with free(clearing.cells). */
bool et_clearing_init(et_clearing *clearing, et_box box);

void et_clearing_fill(et_clearing *clearing, et_box box, et_ink ink);
void et_clearing_add(et_clearing *clearing, const et_shapes *shapes, const et_style *style);

/* The heaviest ink within the box, or 0. */
int et_clearing_heaviest(const et_clearing *clearing, et_box box);

/* The center of a badge whose arrow to `target` covers the least. Both then count as ink. */
et_point et_clearing_place_badge(et_clearing *clearing, et_point target);

#endif
