/* What a figure shows, in the units of its data. It knows nothing of pages or of TCP. */
#ifndef EIFELTRACE_PLOT_FIGURE_H
#define EIFELTRACE_PLOT_FIGURE_H

#include "axis.h"
#include "eifeltrace/plot/page.h"
#include "phrase.h"
#include "style.h"

typedef struct {
    double x;
    double y;     /* of a band, its number, or the index of its name */
    double reach; /* how far it extends: up, or to the right in a band and in a figure of rows */
} et_mark;

typedef struct {
    ET_ARRAY(et_mark) marks;
    et_word label; /* empty for the style's own */
    bool is_raised;
} et_series;

/* A numbered arrow, and its line in the key. */
typedef struct {
    et_point target;
    bool is_raised;
    et_phrase caption;
} et_callout;

typedef struct {
    et_interval x;
    et_interval y;
    et_breaks breaks;
    double raise; /* added to the y of all that is raised */
    et_phrase heading;
    bool hides[ET_LAYER_COUNT];
} et_panel;

typedef enum {
    ET_OVERVIEW_NONE,
    ET_OVERVIEW_INSET,
    ET_OVERVIEW_BESIDE,
} et_overview;

enum {
    ET_MAX_CALLOUTS = 4,
    ET_MAX_NAMED_ROWS = 16,
    ET_MAX_STRIPS = 3,
};

struct et_figure {
    et_phrase title;
    et_phrase subtitle;
    const char *x_title;
    const char *y_title;
    et_scale y_scale;
    et_calendar calendar;
    const char *name; /* of the main panel, in CSV */
    et_series series[ET_LAYER_COUNT];
    et_panel main;
    et_panel overview; /* all the data, with the main panel's part marked */
    et_overview overview_place;
    size_t callout_count;
    et_callout callouts[ET_MAX_CALLOUTS]; /* in the main panel */
    et_phrase row_names[ET_MAX_NAMED_ROWS];
    ET_ARRAY(et_word) band_names;
    bool is_strip; /* it needs no more height than those under it */
    size_t strip_count;
    et_figure *strips[ET_MAX_STRIPS]; /* their main panels go under this one, on its time axis */
    bool is_out_of_memory;            /* marks are missing, and et_figure_write() will say so */
};

/* NULL when memory has run out. */
et_figure *et_figure_new(et_error *error);

void et_figure_add(et_figure *figure, et_layer layer, double x, double y, double reach);

/* Shades the time `x` as a layer whose style is named. The name is printable UTF-8. */
void et_figure_add_named(et_figure *figure, et_layer layer, et_interval x, et_word name);

/* The name of a band, or else its number. */
et_word et_figure_band_name(const et_figure *figure, et_layer layer, const et_mark *band);

const char *et_figure_label(const et_figure *figure, et_layer layer, bool is_short);

bool et_figure_reaches_right(const et_figure *figure, et_layer layer);

/* The time that all marks take up. */
et_interval et_figure_x_extent(const et_figure *figure);

/* What the panel must span to show the marks within its `x`; empty if there are none. */
et_interval et_figure_y_extent(const et_figure *figure, const et_panel *panel);

/* Whether any of the layer falls within the panel. */
bool et_figure_shows(const et_figure *figure, const et_panel *panel, et_layer layer);

static inline const et_mark *et_series_end(const et_series *series)
{
    return series->marks.count > 0 ? series->marks.items + series->marks.count
                                   : series->marks.items;
}

static inline double et_panel_raise(const et_panel *panel, bool is_raised)
{
    return is_raised ? panel->raise : 0;
}

#endif
