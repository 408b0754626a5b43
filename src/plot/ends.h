/* The one or two captures of a sequence plot, on one time axis. */
#ifndef EIFELTRACE_PLOT_ENDS_H
#define EIFELTRACE_PLOT_ENDS_H

#include "subject.h"

typedef struct {
    const et_trace *trace; /* NULL for the other end of a single capture */
    et_clock clock;
    et_time zero;
    bool is_raised; /* the receiver's, when there are two */
} et_end;

typedef struct {
    const et_plot_subject *subject;
    et_end first; /* the analyzed capture: judgements and fates go by its frames */
    et_end other;
    bool is_aligned_on_syn;
} et_ends;

et_ends et_ends_of(const et_plot_subject *subject, et_alignment alignment);

/* The end that is not raised. */
const et_end *et_ends_sender(const et_ends *ends);

/* The same transmission in the other capture, or NULL. */
const et_packet *et_ends_counterpart(const et_ends *ends, uint64_t frame);

bool et_ends_is_lost(const et_ends *ends, uint64_t frame);

static inline double et_end_x(const et_end *end, et_time time)
{
    return et_time_seconds(et_clock_to_first(&end->clock, time) - end->zero);
}

#endif
