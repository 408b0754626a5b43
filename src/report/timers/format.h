/* What the two formats of the timers report do with each sender, and at the end. */
#ifndef EIFELTRACE_REPORT_TIMERS_FORMAT_H
#define EIFELTRACE_REPORT_TIMERS_FORMAT_H

#include "../data/sink.h"
#include "eifeltrace/report/layout.h"
#include "eifeltrace/report/timers.h"

typedef struct {
    et_sender_timing items[10]; /* the worst first, without their expiries */
    size_t count;
} et_worst_senders;

void et_worst_senders_add(et_worst_senders *worst, const et_sender_timing *sender);

void et_timers_put_text(const et_page *page, const et_survey *survey,
                        const et_worst_senders *worst);

void et_timers_json_add(et_sink *sink, const et_sender_timing *sender, bool is_first);
void et_timers_json_finish(et_sink *sink, const et_survey *survey, const et_warnings *warnings,
                           bool is_empty);

#endif
