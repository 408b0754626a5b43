/* The report of the timers command, as text or JSON. It takes flows as they end. */
#ifndef EIFELTRACE_REPORT_TIMERS_H
#define EIFELTRACE_REPORT_TIMERS_H

#include "eifeltrace/base/output.h"
#include "eifeltrace/report/warnings.h"
#include "eifeltrace/timing/survey.h"

typedef struct {
    const et_output *output;
    bool is_json;
    bool uses_colour;
    et_timer_options options;
    et_time sync_window;
} et_timers_config;

typedef struct et_timers_report et_timers_report;

/* Writes nothing yet. NULL when memory has run out. */
et_timers_report *et_timers_report_new(const et_timers_config *config, et_error *error);

/* As et_survey_add(). Both fail for lack of memory, or if a write does. */
bool et_timers_report_add(et_timers_report *report, const et_flow *flow, et_watch *watch,
                          et_error *error);
bool et_timers_report_finish(et_timers_report *report, const et_warnings *warnings,
                             et_error *error);

/* Takes NULL too. */
void et_timers_report_free(et_timers_report *report);

#endif
