/* The window-based timeout of Psaras and Tsaoussidis (2007), with their medium scale. */
#ifndef EIFELTRACE_TIMING_WB_RTO_H
#define EIFELTRACE_TIMING_WB_RTO_H

#include "eifeltrace/base/time.h"

/* Windows are in segments. */
typedef struct {
    uint64_t random;
    et_time rtt; /* the latest sample; 0 before the first */
    double window;
    double max_window; /* since the last expiry */
    double average_window;
} et_wb_rto;

/* Each `stream` of one seed draws its own values. */
void et_wb_rto_init(et_wb_rto *timer, uint64_t seed, uint64_t stream);

void et_wb_rto_observe_window(et_wb_rto *timer, double window);

void et_wb_rto_expire(et_wb_rto *timer);

/* The upper end of the range that timeouts are drawn from. */
et_time et_wb_rto_limit(const et_wb_rto *timer);

et_time et_wb_rto_draw(et_wb_rto *timer);

#endif
