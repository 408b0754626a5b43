/*
 * Where everything of a figure goes on a page: geometry alone, with no drawing. Lengths are in
 * units of `scale` pixels, so that text and marks grow with the page.
 */
#ifndef EIFELTRACE_PLOT_LAYOUT_H
#define EIFELTRACE_PLOT_LAYOUT_H

#include "clearing.h"
#include "typeset.h"

enum {
    ET_TICK_LENGTH = 4,
    ET_SAMPLE_WIDTH = 22, /* of a layer's picture in the legend */
};

typedef struct {
    et_view view; /* of all that is not raised */
    et_ticks x_ticks;
    et_ticks y_ticks;
    et_shapes shapes[ET_LAYER_COUNT];
} et_panel_layout;

typedef struct {
    double scale;
    et_box page;
    et_typesetter text;
    et_panel_layout main;
    et_panel_layout overview;
    et_box inset; /* the overview and its caption, if it is an inset */
    et_box zoom;  /* the main panel's part of the overview */
    bool is_in_legend[ET_LAYER_COUNT];
    et_point samples[ET_LAYER_COUNT];
    et_stroke arrows[ET_MAX_CALLOUTS]; /* from the center of the badge to the target */
    et_point key_badges[ET_MAX_CALLOUTS];
} et_layout;

double et_page_scale(const et_page_setup *page);

/* Fails only for lack of memory. Free the layout either way. */
bool et_layout_init(et_layout *layout, const et_figure *figure, const et_page_setup *page,
                    et_ruler ruler);

void et_layout_free(et_layout *layout);

#endif
