#include "axis.h"

#include "eifeltrace/base/array.h"

typedef struct {
    const char *name;
    double size;
} unit;

enum {
    MOST_STEPS = 5000, /* from zero to a tick; past it the labels grow long, and take an offset */
    DAY = 86400,
};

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

static const unit bytes[] = {{"bytes", 1}, {"kB", 1e3}, {"MB", 1e6}, {"GB", 1e9}, {0}};
static const unit rates[] = {{"b/s", 1}, {"kb/s", 1e3}, {"Mb/s", 1e6}, {"Gb/s", 1e9}, {0}};
static const unit durations[] = {{"µs", 1e-6}, {"ms", 1e-3}, {"s", 1}, {0}};
static const unit rows[] = {{"", -1}, {0}};

/* The largest unit that the values reach, and that keeps the step within two decimals. */
static unit unit_for(const unit *units, double largest, double step)
{
    while (units[1].name && largest >= units[1].size * (1 - slack) && step >= units[1].size / 101)
        units++;
    return *units;
}

static int decimals_for(double step)
{
    return (int)fmax(0, ceil(-log10(step) - slack));
}

/* A power of ten within the span's length, and the last multiple of it before the span. */
static double offset_grain(et_interval span)
{
    return pow(10, floor(log10(et_interval_length(span))));
}

static double offset_for(et_interval span)
{
    return floor(fmax(span.low, 0) / offset_grain(span) + slack) * offset_grain(span);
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

/* The labels count from `offset`, which the unit of the ticks is yet to name. */
static et_ticks even_ticks(et_interval span, double step, double offset, unit shown)
{
    et_ticks ticks = {.unit = et_text_word("%s", shown.name)};
    int64_t last = (int64_t)floor((span.high - offset) / step + slack);
    for (int64_t i = (int64_t)ceil((span.low - offset) / step - slack); i <= last; i++)
        add_tick(
            &ticks, offset + (double)i * step,
            format_number((double)i * step / shown.size, decimals_for(step / fabs(shown.size))));
    return ticks;
}

static et_ticks linear_ticks(et_scale scale, et_interval span, double steps)
{
    static const unit *const units[] = {[ET_SCALE_BYTES] = bytes,
                                        [ET_SCALE_RATE] = rates,
                                        [ET_SCALE_DURATION] = durations,
                                        [ET_SCALE_ROWS] = rows};
    double finest = scale == ET_SCALE_DURATION ? 1e-9 : 1;
    double step = et_round_up(fmax(et_interval_length(span) / steps, finest));
    double offset = scale == ET_SCALE_BYTES && span.low > step * MOST_STEPS ? offset_for(span) : 0;
    double largest = fmax(fabs(span.low - offset), fabs(span.high - offset));
    if (scale == ET_SCALE_ROWS)
        span.high = fmin(span.high, 0);
    et_ticks ticks = even_ticks(span, step, offset, unit_for(units[scale], largest, step));
    if (offset > 0) {
        unit large = unit_for(bytes, offset, offset);
        et_word from =
            format_number(offset / large.size, decimals_for(offset_grain(span) / large.size));
        ticks.unit = et_text_word("%s above %s %s", ticks.unit.text, from.text, large.name);
    }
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
            unit shown = unit_for(durations, seconds, seconds);
            if (et_interval_holds(span, log10(seconds)))
                add_tick(&ticks, log10(seconds),
                         et_text_word("%g %s", seconds / shown.size, shown.name));
        }
    }
    return ticks;
}

et_ticks et_axis_ticks(et_scale scale, et_interval span, double steps)
{
    steps = et_clamp(steps, 1, 15);
    return scale == ET_SCALE_LOG_DURATION ? log_ticks(span, steps)
                                          : linear_ticks(scale, span, steps);
}

/* "08:36:02.25", of any number of seconds since a midnight. */
static et_word format_clock(double seconds, int decimals)
{
    int64_t scale = llround(pow(10, decimals));
    int64_t day = DAY * scale;
    int64_t parts = (llround(seconds * (double)scale) % day + day) % day;
    int whole = (int)(parts / scale);
    et_word clock = et_text_word("%02d:%02d:%02d", whole / 3600, whole / 60 % 60, whole % 60);
    return decimals == 0
               ? clock
               : et_text_word("%s.%0*lld", clock.text, decimals, (long long)(parts % scale));
}

static double clock_step(double step)
{
    static const double steps[] = {15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 43200};
    if (step <= 10)
        return et_round_up(step);
    for (size_t i = 0; i < ET_COUNT(steps); i++)
        if (steps[i] >= step)
            return steps[i];
    return DAY * et_round_up(step / DAY);
}

/* How the seconds of an axis are written. */
typedef struct {
    double shift; /* from the axis's zero to the labels' */
    double step;
    double offset;
    unit shown;
    bool is_clock;
    et_word title;
} time_notation;

static time_notation notation_for(et_interval x, et_calendar calendar, double step)
{
    bool is_dated = calendar.is_time_of_day;
    time_notation how = {.shift = is_dated ? et_time_seconds(calendar.zero % (DAY * ET_SECOND)) : 0,
                         .step = is_dated ? clock_step(step) : et_round_up(step),
                         .shown = {"s", 1}};
    et_interval span = {x.low + how.shift, x.high + how.shift};
    double length = et_interval_length(span);
    how.is_clock = is_dated && how.step >= 0.1;
    if (how.is_clock) {
        double first =
            et_clamp(et_time_seconds(calendar.zero) + x.low, 0, et_time_seconds(ET_TIME_MAX));
        how.title = et_text_word("UTC, %.10s", et_text_date((et_time)first * ET_SECOND).text);
        return how;
    }
    if (how.step < 0.01 * (1 - slack) && length < 10)
        how.shown = durations[length < 2e-3 ? 0 : 1];
    if (is_dated || (span.low > length && (how.shown.size < 1 || span.low > how.step * MOST_STEPS)))
        how.offset = offset_for(span);
    int decimals = decimals_for(offset_grain(span));
    how.title = et_text_word("%s", how.shown.name);
    if (is_dated)
        how.title = et_text_word("%s after %s UTC", how.shown.name,
                                 format_clock(how.offset, decimals).text);
    else if (how.offset > 0)
        how.title =
            et_text_word("%s after %s s", how.shown.name, format_number(how.offset, decimals).text);
    return how;
}

et_ticks et_time_ticks(const et_viewport *view, et_calendar calendar, double steps)
{
    const et_breaks *breaks = &view->breaks;
    double step = et_unbroken_length(view->x, breaks) / et_clamp(steps, 1, 15);
    time_notation how = notation_for(view->x, calendar, fmax(step, 1e-9));
    et_ticks ticks = {.unit = how.title};
    for (size_t i = 0; i <= breaks->count; i++) {
        et_interval piece = {how.shift + (i > 0 ? breaks->items[i - 1].cut.high : view->x.low),
                             how.shift +
                                 (i < breaks->count ? breaks->items[i].cut.low : view->x.high)};
        et_ticks own = even_ticks(piece, how.step, how.offset, how.shown);
        for (size_t j = 0; j < own.count; j++)
            add_tick(&ticks, own.items[j].value - how.shift,
                     how.is_clock ? format_clock(own.items[j].value, decimals_for(how.step))
                                  : own.items[j].label);
    }
    return ticks;
}
