/* Arguments are read strictly: no blanks, hexadecimal, infinities or trailing text. */
#include "options.h"

#include "eifeltrace/base/text.h"
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

bool et_scan_count(const char **text, uint64_t *count)
{
    if (!isdigit((unsigned char)**text))
        return false;
    char *end;
    errno = 0;
    *count = strtoull(*text, &end, 10);
    *text = end;
    return errno == 0;
}

bool et_scan_number(const char **text, double *number)
{
    char *end;
    *number = strtod(*text, &end);
    size_t length = (size_t)(end - *text);
    bool is_plain = length > 0 && strspn(*text, "0123456789.eE+-") >= length;
    *text = end;
    return is_plain && isfinite(*number);
}

static bool is_in_bounds(const et_option *option, double value)
{
    return value >= option->min && (option->max == 0 || value <= option->max);
}

static et_word bounds(const et_option *option, const char *unit)
{
    if (option->max == 0)
        return et_text_word("of %.15g%s or more", option->min, unit);
    return et_text_word("from %.15g to %.16g%s", option->min, option->max, unit);
}

static bool store_count(const et_option *option, const char *text, et_error *error)
{
    if (et_scan_count(&text, option->count) && !*text &&
        is_in_bounds(option, (double)*option->count))
        return true;
    return et_fail(error, "a whole number %s", bounds(option, "").text);
}

static bool store_number(const et_option *option, const char *text, et_error *error)
{
    if (et_scan_number(&text, option->number) && !*text && is_in_bounds(option, *option->number))
        return true;
    return et_fail(error, "a number %s", bounds(option, "").text);
}

static bool store_duration(const et_option *option, const char *text, et_error *error)
{
    static const struct {
        const char *name;
        et_time length;
    } units[] = {{"", ET_SECOND},
                 {"s", ET_SECOND},
                 {"ms", ET_MILLISECOND},
                 {"us", ET_MICROSECOND},
                 {"min", 60 * ET_SECOND}};
    double number;
    bool has_number = et_scan_number(&text, &number);
    for (size_t i = 0; has_number && i < ET_COUNT(units); i++) {
        double time = number * (double)units[i].length;
        if (strcmp(text, units[i].name) == 0 && fabs(time) < (double)ET_TIME_MAX &&
            is_in_bounds(option, time / (double)ET_SECOND)) {
            *option->duration = llround(time);
            return true;
        }
    }
    return et_fail(error, "a time %s, written like 1.5 or 200ms", bounds(option, " s").text);
}

static bool store_choice(const et_option *option, const char *text, et_error *error)
{
    const char *const *choices = option->choices;
    for (int i = 0; choices[i]; i++) {
        if (strcmp(text, choices[i]) == 0) {
            *option->choice = i;
            return true;
        }
    }
    et_fail(error, "%s", choices[0]);
    for (int i = 1; choices[i]; i++) {
        et_error start = *error;
        et_fail(error, "%s%s %s", start.message, choices[i + 1] ? "," : " or", choices[i]);
    }
    return false;
}

bool et_option_store(const et_option *option, const char *argument, et_error *error)
{
    if (option->given)
        *option->given = true;
    if (option->text)
        *option->text = argument;
    if (option->count)
        return store_count(option, argument, error);
    if (option->number)
        return store_number(option, argument, error);
    if (option->duration)
        return store_duration(option, argument, error);
    if (option->choice)
        return store_choice(option, argument, error);
    return !option->parse || option->parse(option->target, argument, error);
}
