#include "axis.h"

#include "eifeltrace/base/array.h"

typedef struct {
    const char *name;
    double size;
} unit;

/* Absorbs the error of binary fractions, so that 0.3 / 0.1 counts as 3. */
static const double slack = 1e-6;

static const double round_digits[] = {1, 2, 5};

double et_round_up(double value)
{
    double decade = pow(10, floor(log10(value)));
    for (size_t i = 0; i < ET_COUNT(round_digits); i++)
        if (round_digits[i] * decade >= value * (1 - slack))
            return round_digits[i] * decade;
    return 10 * decade;
}

/* The largest unit that the values reach, and that keeps the step within two decimals. */
static unit unit_for(et_scale scale, double largest, double step)
{
    static const unit bytes[] = {{"bytes", 1}, {"kB", 1e3}, {"MB", 1e6}, {"GB", 1e9}};
    static const unit durations[] = {{"µs", 1e-6}, {"ms", 1e-3}, {"s", 1}};
    if (scale == ET_SCALE_TIME)
        return (unit){"s", 1};
    if (scale == ET_SCALE_ROWS)
        return (unit){NULL, -1};
    const unit *units = scale == ET_SCALE_BYTES ? bytes : durations;
    size_t i = (scale == ET_SCALE_BYTES ? ET_COUNT(bytes) : ET_COUNT(durations)) - 1;
    while (i > 0 && (largest < units[i].size * (1 - slack) || step < units[i].size / 101))
        i--;
    return units[i];
}

static et_word format_number(double value, int decimals)
{
    uint64_t scale = (uint64_t)llround(pow(10, decimals));
    uint64_t digits = (uint64_t)llround(fabs(value) * (double)scale);
    const char *sign = value < 0 && digits > 0 ? "−" : "";
    et_word whole = et_text_count(digits / scale);
    if (decimals == 0)
        return et_text_word("%s%s", sign, whole.text);
    return et_text_word("%s%s.%0*llu", sign, whole.text, decimals,
                        (unsigned long long)(digits % scale));
}

static void add_tick(et_ticks *ticks, double value, et_word label)
{
    if (ticks->count == ET_MAX_TICKS)
        return;
    ticks->items[ticks->count].value = value;
    ticks->items[ticks->count++].label = label;
}

static et_ticks linear_ticks(et_scale scale, et_interval span, double steps)
{
    double finest = scale == ET_SCALE_BYTES || scale == ET_SCALE_ROWS ? 1 : 1e-9;
    double step = et_round_up(fmax(et_interval_length(span) / steps, finest));
    unit shown = unit_for(scale, fmax(fabs(span.low), fabs(span.high)), step);
    int decimals = (int)fmax(0, ceil(-log10(step / fabs(shown.size)) - slack));
    double high = scale == ET_SCALE_ROWS ? fmin(span.high, 0) : span.high;

    et_ticks ticks = {.unit = shown.name};
    int64_t last = (int64_t)floor(high / step + slack);
    for (int64_t i = (int64_t)ceil(span.low / step - slack); i <= last; i++)
        add_tick(&ticks, (double)i * step, format_number((double)i * step / shown.size, decimals));
    return ticks;
}

/* 1, 2 and 5 in each decade if there is room, or else whole decades. */
static et_ticks log_ticks(et_interval span, double steps)
{
    size_t digits = et_interval_length(span) * 3.4 <= steps ? ET_COUNT(round_digits) : 1;
    int stride = (int)ceil(et_interval_length(span) / steps);
    et_ticks ticks = {0};
    for (int decade = (int)floor(span.low); decade <= (int)span.high; decade += stride) {
        for (size_t i = 0; i < digits; i++) {
            double seconds = round_digits[i] * pow(10, decade);
            unit shown = unit_for(ET_SCALE_DURATION, seconds, seconds);
            if (et_interval_holds(span, log10(seconds)))
                add_tick(&ticks, log10(seconds),
                         et_text_word("%g %s", seconds / shown.size, shown.name));
        }
    }
    return ticks;
}

et_ticks et_axis_ticks(et_scale scale, et_interval span, double steps)
{
    steps = et_clamp(steps, 1, ET_MAX_TICKS - 1);
    return scale == ET_SCALE_LOG_DURATION ? log_ticks(span, steps)
                                          : linear_ticks(scale, span, steps);
}
