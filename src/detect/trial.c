/* How a detector notes its steps, and ends. */
#include "detectors.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

void et_steps_add(et_steps *steps, const char *step, const char *format, ...)
{
    if (steps->count == ET_COUNT(steps->lines))
        return;
    va_list values;
    va_start(values, format);
    vsnprintf(steps->lines[steps->count].text, sizeof steps->lines[0].text, format, values);
    va_end(values);
    steps->lines[steps->count++].step = step;
}

et_detection et_trial_decline(const et_trial *trial, const char *reason)
{
    return et_trial_end(trial, ET_RESULT_NOT_APPLICABLE, NULL, 0, reason);
}

et_detection et_trial_end(const et_trial *trial, et_result result, const char *step, uint64_t frame,
                          const char *reason)
{
    if (frame)
        ET_STEP(trial, step, "frame %" PRIu64 " %s", frame, reason);
    else
        ET_STEP(trial, step, "%s", reason);
    return (et_detection){result, step, frame};
}
