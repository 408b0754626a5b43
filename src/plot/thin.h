/*
 * Projects a layer onto the page, clips it, and drops each mark that would ink no pixel beyond
 * those of the layer's earlier marks. The marks that stay keep their exact places.
 */
#ifndef EIFELTRACE_PLOT_THIN_H
#define EIFELTRACE_PLOT_THIN_H

#include "figure.h"

typedef struct {
    et_point from;
    et_point to;
} et_stroke;

/* Zero is empty. */
typedef struct {
    ET_ARRAY(et_point) glyphs;
    ET_ARRAY(et_stroke) stems;
    ET_ARRAY(et_point) line;
} et_shapes;

/* `pixel` is its side in the units of the view's box. Fails only for lack of memory. */
bool et_thin(const et_figure *figure, et_layer layer, const et_viewport *view, double pixel,
             et_shapes *shapes);

void et_shapes_free(et_shapes *shapes);

#endif
