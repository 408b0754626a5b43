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
    et_viewport view; /* of all that is not raised */
    et_ticks x_ticks;
    et_ticks y_ticks;
    et_shapes shapes[ET_LAYER_COUNT];
} et_panel_layout;

typedef struct {
    double scale;
    et_box page;
    bool is_small;
    bool is_bare;
    bool has_key;               /* to the arrows */
    bool is_too_small;          /* for the panels: nothing can be drawn */
    et_overview overview_place; /* these two are the figure's, if there is room for them */
    size_t callout_count;
    et_typesetter text;
    et_panel_layout main;
    et_panel_layout strips[ET_MAX_STRIPS];
    et_panel_layout overview;
    et_box inset; /* the overview and its caption, if it is an inset */
    et_box zoom;  /* the main panel's time in the overview */
    bool is_in_legend[ET_LAYER_COUNT];
    et_point samples[ET_LAYER_COUNT];
    et_stroke arrows[ET_MAX_CALLOUTS]; /* from the center of the badge to the target */
    et_point key_badges[ET_MAX_CALLOUTS];
} et_layout;

double et_page_scale(const et_page_setup *page);

/* Fails for lack of memory, or with `is_too_small`. Free the layout either way. */
bool et_layout_init(et_layout *layout, const et_figure *figure, const et_page_setup *page,
                    et_ruler ruler);

void et_layout_free(et_layout *layout);

#endif
