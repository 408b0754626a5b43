/* The program never calls setlocale(), so printf always writes a decimal point. */
#include "eifeltrace/base/text.h"

#include "eifeltrace/base/array.h"
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>

et_word et_text_word(const char *format, ...)
{
    et_word word;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(word.text, sizeof word.text, format, arguments);
    va_end(arguments);
    return word;
}

et_word et_text_count(uint64_t count)
{
    et_word digits = et_text_word("%" PRIu64, count);
    size_t length = strlen(digits.text);
    et_word word = {0};
    char *end = word.text;
    for (size_t i = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0)
            *end++ = ',';
        *end++ = digits.text[i];
    }
    return word;
}

et_word et_text_counted(uint64_t count, const char *noun)
{
    return et_text_word("%s %s%s", et_text_count(count).text, noun, count == 1 ? "" : "s");
}

static et_word with_prefix(double value, const char *unit)
{
    static const char *const prefixes[] = {"", "k", "M", "G", "T", "P", "E"};
    size_t step = 0;
    for (; value >= 999.5 && step + 1 < ET_COUNT(prefixes); step++)
        value /= 1000;
    return et_text_word("%.*f %s%s", step > 0 && value < 9.95, value, prefixes[step], unit);
}

et_word et_text_bytes(uint64_t bytes)
{
    return with_prefix((double)bytes, "B");
}

et_word et_text_rate(double bits_per_second)
{
    return with_prefix(bits_per_second, "b/s");
}

static et_word three_digits(double value, const char *unit)
{
    return et_text_word("%.3g %s", value, unit);
}

et_word et_text_duration(et_time duration)
{
    double seconds = et_time_seconds(duration);
    double size = fabs(seconds);
    if (duration == 0)
        return et_text_word("0 s");
    if (size < 999.5e-6)
        return three_digits(seconds * 1e6, "us");
    if (size < 999.5e-3)
        return three_digits(seconds * 1e3, "ms");
    if (size < 599.5)
        return three_digits(seconds, "s");
    const char *sign = duration < 0 ? "-" : "";
    long long whole = llround(size);
    if (whole < 3600)
        return et_text_word("%s%lld min %02lld s", sign, whole / 60, whole % 60);
    long long minutes = llround(size / 60);
    return et_text_word("%s%lld h %02lld min", sign, minutes / 60, minutes % 60);
}

et_word et_text_percent(double part, double whole)
{
    if (part <= 0 || whole <= 0)
        return et_text_word("0%%");
    double percent = 100 * part / whole;
    if (percent < 0.1)
        return et_text_word("<0.1%%");
    if (percent >= 99.5 && part < whole)
        return et_text_word(">99%%");
    return et_text_word("%.*f%%", percent < 9.95, percent);
}
