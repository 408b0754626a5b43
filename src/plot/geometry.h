/* Points and boxes on the page, where y grows downward, and the view that puts data there. */
#ifndef EIFELTRACE_PLOT_GEOMETRY_H
#define EIFELTRACE_PLOT_GEOMETRY_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double x;
    double y;
} et_point;

typedef struct {
    double left;
    double top;
    double right;
    double bottom;
} et_box;

/* A closed interval of data values. */
typedef struct {
    double low;
    double high;
} et_interval;

#define ET_INTERVAL_EMPTY ((et_interval){INFINITY, -INFINITY})
#define ET_INTERVAL_ALL ((et_interval){-INFINITY, INFINITY})

enum {
    ET_MAX_BREAKS = 8,
    ET_BREAK_WIDTH = 18,
};

/* Where an axis is broken, in order. */
typedef struct {
    size_t count;
    struct {
        et_interval cut;
        double silence; /* the length of the cut with the empty margins around it */
    } items[ET_MAX_BREAKS];
} et_breaks;

/* The data within `x` and `y`, stretched over `box`. Each break shrinks to one narrow strip. */
typedef struct {
    et_interval x;
    et_interval y;
    et_box box;
    et_breaks breaks;
} et_viewport;

static inline double et_clamp(double value, double low, double high)
{
    if (value < low)
        return low;
    return value > high ? high : value;
}

static inline bool et_interval_is_empty(et_interval span)
{
    return span.low > span.high;
}

static inline double et_interval_length(et_interval span)
{
    return span.high - span.low;
}

static inline bool et_interval_holds(et_interval span, double value)
{
    return span.low <= value && value <= span.high;
}

static inline bool et_interval_meets(et_interval a, et_interval b)
{
    return a.low <= b.high && b.low <= a.high;
}

static inline void et_interval_include(et_interval *span, double value)
{
    if (value < span->low)
        span->low = value;
    if (value > span->high)
        span->high = value;
}

/* Adds `share` of its length at each end, having first grown to the length `least`. */
static inline et_interval et_interval_pad(et_interval span, double share, double least)
{
    double length = fmax(et_interval_length(span), least);
    double margin = (length - et_interval_length(span)) / 2 + length * share;
    return (et_interval){span.low - margin, span.high + margin};
}

static inline double et_box_width(et_box box)
{
    return box.right - box.left;
}

static inline double et_box_height(et_box box)
{
    return box.bottom - box.top;
}

static inline et_point et_box_center(et_box box)
{
    return (et_point){(box.left + box.right) / 2, (box.top + box.bottom) / 2};
}

static inline et_box et_box_grow(et_box box, double margin)
{
    return (et_box){box.left - margin, box.top - margin, box.right + margin, box.bottom + margin};
}

static inline et_box et_box_between(et_point a, et_point b)
{
    return (et_box){fmin(a.x, b.x), fmin(a.y, b.y), fmax(a.x, b.x), fmax(a.y, b.y)};
}

static inline et_box et_box_around(et_point center, double radius)
{
    return et_box_grow(et_box_between(center, center), radius);
}

static inline bool et_box_overlaps(et_box a, et_box b)
{
    return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

static inline bool et_box_covers(et_box outer, et_box inner)
{
    return outer.left <= inner.left && inner.right <= outer.right && outer.top <= inner.top &&
           inner.bottom <= outer.bottom;
}

static inline et_point et_box_clamp(et_box box, et_point point)
{
    return (et_point){et_clamp(point.x, box.left, box.right),
                      et_clamp(point.y, box.top, box.bottom)};
}

/* The length of `x` that is drawn to scale. */
static inline double et_unbroken_length(et_interval x, const et_breaks *breaks)
{
    double length = et_interval_length(x);
    for (size_t i = 0; i < breaks->count; i++)
        length -= et_interval_length(breaks->items[i].cut);
    return length;
}

static inline double et_view_x(const et_viewport *view, double x)
{
    double width = et_box_width(view->box);
    double strip = fmin(ET_BREAK_WIDTH, width / (2 * ET_MAX_BREAKS));
    double to_scale = x - view->x.low;
    double strips = 0;
    for (size_t i = 0; i < view->breaks.count; i++) {
        et_interval cut = view->breaks.items[i].cut;
        double passed = et_clamp(x, cut.low, cut.high) - cut.low;
        to_scale -= passed;
        strips += passed / et_interval_length(cut);
    }
    return view->box.left + strips * strip +
           to_scale / et_unbroken_length(view->x, &view->breaks) *
               (width - (double)view->breaks.count * strip);
}

static inline et_box et_view_break(const et_viewport *view, size_t index)
{
    et_interval cut = view->breaks.items[index].cut;
    return (et_box){et_view_x(view, cut.low), view->box.top, et_view_x(view, cut.high),
                    view->box.bottom};
}

static inline double et_view_y(const et_viewport *view, double y)
{
    return view->box.bottom -
           (y - view->y.low) / et_interval_length(view->y) * et_box_height(view->box);
}

static inline et_point et_view_point(const et_viewport *view, double x, double y)
{
    return (et_point){et_view_x(view, x), et_view_y(view, y)};
}

#endif
