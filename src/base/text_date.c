/* Dates without time_t, which on many 32-bit systems ends in 2038. */
#include "eifeltrace/base/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    DAY = 24 * 60 * 60,
    FIRST_YEAR = 1970,
};

static int64_t leap_years_to(int64_t year)
{
    return year / 4 - year / 100 + year / 400;
}

/* From 1970 to the first of that month, which counts from 1. */
static int64_t days_before(int64_t year, int64_t month)
{
    static const int before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    return (year - FIRST_YEAR) * 365 + before[month - 1] + leap_years_to(year - (month <= 2)) -
           leap_years_to(FIRST_YEAR);
}

et_word et_text_date(et_time since_1970)
{
    int64_t days = since_1970 / ET_SECOND / DAY;
    int seconds = (int)(since_1970 / ET_SECOND % DAY);
    int year = FIRST_YEAR + (int)(days / 366);
    while (days_before(year + 1, 1) <= days)
        year++;
    int month = 1;
    while (month < 12 && days_before(year, month + 1) <= days)
        month++;
    return et_text_word("%04d-%02d-%02dT%02d:%02d:%02d.%09" PRId64 "Z", year, month,
                        (int)(days - days_before(year, month)) + 1, seconds / 3600,
                        seconds / 60 % 60, seconds % 60, since_1970 % ET_SECOND);
}

bool et_text_parse_date(const char *text, et_time *since_1970)
{
    static const char form[] = "0000-00-00T00:00:00.000000000Z";
    for (size_t i = 0; i < sizeof form; i++)
        if (form[i] == '0' ? text[i] < '0' || text[i] > '9' : text[i] != form[i])
            return false;
    int64_t year = strtol(text, NULL, 10);
    int64_t month = strtol(text + 5, NULL, 10);
    if (month < 1 || month > 12)
        return false;
    int64_t seconds = (days_before(year, month) + strtol(text + 8, NULL, 10) - 1) * DAY +
                      strtoll(text + 11, NULL, 10) * 3600 + strtoll(text + 14, NULL, 10) * 60 +
                      strtoll(text + 17, NULL, 10);
    if (seconds < 0 || seconds > ET_TIME_MAX / ET_SECOND)
        return false;
    *since_1970 = seconds * ET_SECOND + strtol(text + 20, NULL, 10);
    return strcmp(et_text_date(*since_1970).text, text) == 0;
}
