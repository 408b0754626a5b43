/* The times that --from and --to take. */
#ifndef EIFELTRACE_CLI_MOMENT_H
#define EIFELTRACE_CLI_MOMENT_H

#include "eifeltrace/base/error.h"
#include "eifeltrace/diagnose/examination.h"

typedef enum {
    ET_MOMENT_NONE,
    ET_MOMENT_SECONDS, /* since the capture's first frame */
    ET_MOMENT_TIME_OF_DAY,
    ET_MOMENT_DATE,
} et_moment_kind;

typedef struct {
    et_moment_kind kind;
    et_time time;   /* a time of day since midnight, and a date since 1970, both as written */
    et_time offset; /* of its time zone, east of UTC */
} et_moment;

/* An option's `parse`: "12.5", "200ms", "08:36:02.5", "10:36+02:00", "2025-05-15 08:36 UTC". */
bool et_parse_moment(void *target, const char *text, et_error *error);

/* Whether no capture could have any time between them. */
bool et_moments_are_reversed(const et_moment *from, const et_moment *to);

/* For a capture that begins at `start`, since 1970. What was not given is unbounded. */
et_period et_moments_period(const et_moment *from, const et_moment *to, et_time start);

#endif
