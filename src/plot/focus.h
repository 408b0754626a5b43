/* The part of a flow that a plot zooms in on, and the retransmission that its arrows follow. */
#ifndef EIFELTRACE_PLOT_FOCUS_H
#define EIFELTRACE_PLOT_FOCUS_H

#include "eifeltrace/plot/figures.h"
#include "figure.h"

typedef struct {
    et_interval x; /* without a margin; empty for no focus */
    et_phrase heading;
    const et_retransmission *protagonist; /* or NULL */
    uint64_t frame;        /* that opens it; the arrow's target if there is no protagonist */
    const et_stall *stall; /* or NULL */
} et_focus;

/*
 * On the zoom's episode or frame, if it has one. `zero` is the capture's time at which the axis
 * starts, here and below. Fails if the sender has no such episode, or the flow no such frame.
 */
bool et_focus_on_zoom(et_focus *focus, const et_plot_subject *subject, const et_plot_zoom *zoom,
                      et_time zero, et_error *error);

/* On the longest stall that begins in `x`, or else on the worst episode, if there is any. */
et_focus et_focus_on_worst(const et_plot_subject *subject, et_time zero, et_interval x);

/* The time of so many packets before and after the frame. */
et_interval et_time_around(const et_trace *trace, uint64_t frame, size_t before, size_t after,
                           et_time zero);

#endif
