/* Round ticks and their labels. */
#ifndef EIFELTRACE_PLOT_AXIS_H
#define EIFELTRACE_PLOT_AXIS_H

#include "eifeltrace/base/text.h"
#include "geometry.h"

typedef enum {
    ET_SCALE_BYTES,
    ET_SCALE_RATE,         /* bits a second */
    ET_SCALE_DURATION,     /* seconds */
    ET_SCALE_LOG_DURATION, /* log10 of seconds */
    ET_SCALE_ROWS,         /* row N stands at -N, so that the first is on top */
} et_scale;

enum {
    ET_MAX_TICKS = 24
};

typedef struct {
    et_word unit; /* with any offset, as "ms after 12.3 s"; empty if the labels need none */
    size_t count;
    struct {
        double value;
        et_word label;
    } items[ET_MAX_TICKS];
} et_ticks;

/* Ticks within `span`, which they cut into at most `steps` parts. */
et_ticks et_axis_ticks(et_scale scale, et_interval span, double steps);

/* What an axis of seconds is labelled with. */
typedef struct {
    bool is_time_of_day;
    et_time zero; /* since 1970 */
} et_calendar;

/* The same for the view's time, with none in a break. */
et_ticks et_time_ticks(const et_viewport *view, et_calendar calendar, double steps);

/* The least of 1, 2, 5, 10, 20... and 0.5, 0.2... that is not below `value`, which is positive. */
double et_round_up(double value);

#endif
