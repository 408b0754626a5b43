#include "moment.h"

#include "options.h"

#include "eifeltrace/base/text.h"
#include <ctype.h>
#include <string.h>
#include <strings.h>

#define MINUTE (60 * ET_SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)

static bool skip_one_of(const char **text, const char *characters)
{
    bool is_there = **text && strchr(characters, **text);
    *text += is_there;
    return is_there;
}

/* Adds so many units to the time: two digits, or else `fewest`, that stay below the limit. */
static bool scan_part(const char **text, int fewest, int limit, et_time unit, et_time *time)
{
    int value = 0;
    int digits = 0;
    for (; digits < 2 && isdigit((unsigned char)**text); digits++)
        value = 10 * value + *(*text)++ - '0';
    *time += value * unit;
    return digits >= fewest && value < limit;
}

static bool scan_time_of_day(const char **text, et_time *time)
{
    if (!scan_part(text, 1, 24, HOUR, time) || !skip_one_of(text, ":") ||
        !scan_part(text, 2, 60, MINUTE, time))
        return false;
    if (!skip_one_of(text, ":"))
        return true;
    if (!scan_part(text, 2, 60, ET_SECOND, time))
        return false;
    if (!skip_one_of(text, ".,"))
        return true;
    const char *first = *text;
    for (et_time unit = ET_SECOND / 10; isdigit((unsigned char)**text); unit /= 10)
        *time += (*(*text)++ - '0') * unit;
    return *text > first;
}

static bool read_zone(const char *text, et_time *offset)
{
    text += strspn(text, " ");
    if (strncasecmp(text, "UTC", 3) == 0 || strncasecmp(text, "GMT", 3) == 0)
        text += 3;
    else if (skip_one_of(&text, "Zz"))
        return !*text;
    if (!*text)
        return true;
    int sign = *text == '-' ? -1 : 1;
    bool ok = skip_one_of(&text, "+-") && scan_part(&text, 1, 15, sign * HOUR, offset);
    if (ok && (skip_one_of(&text, ":") || *text))
        ok = scan_part(&text, 2, 60, sign * MINUTE, offset);
    return ok && !*text;
}

static bool read_clock(et_moment *moment, const char *text)
{
    enum {
        DATE_LENGTH = sizeof "2025-05-15" - 1
    };
    *moment = (et_moment){.kind = ET_MOMENT_TIME_OF_DAY};
    et_word midnight = et_text_word("%.*sT00:00:00.000000000Z", DATE_LENGTH, text);
    if (et_text_parse_date(midnight.text, &moment->time)) {
        moment->kind = ET_MOMENT_DATE;
        text += DATE_LENGTH;
        if (!skip_one_of(&text, "Tt "))
            return !*text;
    } else {
        moment->time = 0;
    }
    return scan_time_of_day(&text, &moment->time) && read_zone(text, &moment->offset);
}

bool et_parse_moment(void *target, const char *text, et_error *error)
{
    et_moment *moment = target;
    *moment = (et_moment){.kind = ET_MOMENT_SECONDS};
    return et_option_store(&(et_option){.duration = &moment->time}, text, error) ||
           read_clock(moment, text) ||
           et_fail(error, "a time: seconds, as 12.5, or the time of day, as 08:36:02 (UTC), "
                          "10:36:02+02:00 or 2025-05-15T08:36");
}

/*
 * Since the start. A time of day is on the day that the capture began, in its own zone, unless that
 * is over half a day before the start: such a capture ran past midnight.
 */
static et_time resolve(const et_moment *moment, et_time start)
{
    if (moment->kind == ET_MOMENT_DATE)
        return moment->time - moment->offset - start;
    if (moment->kind != ET_MOMENT_TIME_OF_DAY)
        return moment->time;
    et_time since = moment->time - (start + moment->offset + DAY) % DAY;
    return since < -DAY / 2 ? since + DAY : since;
}

bool et_moments_are_reversed(const et_moment *from, const et_moment *to)
{
    if (from->kind == ET_MOMENT_NONE || from->kind != to->kind)
        return false;
    et_time length = (to->time - to->offset) - (from->time - from->offset);
    bool passes_midnight = from->kind == ET_MOMENT_TIME_OF_DAY && length < -DAY / 2;
    return length <= 0 && !passes_midnight;
}

et_period et_moments_period(const et_moment *from, const et_moment *to, et_time start)
{
    et_period period = {from->kind != ET_MOMENT_NONE ? resolve(from, start) : ET_ALL_TIME.from,
                        to->kind != ET_MOMENT_NONE ? resolve(to, start) : ET_ALL_TIME.to};
    if (from->kind != ET_MOMENT_TIME_OF_DAY || to->kind != ET_MOMENT_TIME_OF_DAY)
        return period;
    et_time length = ((period.to - period.from) % DAY + DAY) % DAY;
    /* The first such period that is not over by the start. */
    period.to = (period.to % DAY + DAY) % DAY;
    period.from = period.to - length;
    return period;
}
