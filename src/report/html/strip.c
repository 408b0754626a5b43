/*
 * Three lanes of bars on one axis of the time of day. The bars stretch with the page; the labels
 * are HTML, so that they keep their size.
 */
#include "../text/text.h"
#include "sections.h"

#include <math.h>

enum {
    HEIGHT = 100,
    LEAST_HEIGHT = 3, /* so that one retransmission shows beside a thousand */
    MOST_TICKS = 7,
};

#define MINUTE (60 * ET_SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)

static const double pin_room = 5;  /* percent of the width */
static const double tick_room = 4; /* at each end */

typedef struct {
    size_t first; /* et_strip_value */
    size_t count; /* of values, which are stacked */
    const char *classes[ET_VERDICT_COUNT];
} lane;

static et_time start_of(const et_strip_bins *bins)
{
    return et_max(0, bins->origin + bins->first * bins->length);
}

static double percent_at(const et_strip_bins *bins, et_time date)
{
    return 100 * et_strip_bins_place(bins, date) / (double)bins->count;
}

static et_time tick_step(const et_strip_bins *bins)
{
    static const et_time by_clock[] = {
        ET_SECOND, 2 * ET_SECOND, 5 * ET_SECOND, 10 * ET_SECOND, 30 * ET_SECOND,
        MINUTE,    2 * MINUTE,    5 * MINUTE,    10 * MINUTE,    30 * MINUTE,
        HOUR,      2 * HOUR,      6 * HOUR,      12 * HOUR,
    };
    const et_time least = bins->length / MOST_TICKS * (et_time)bins->count;
    for (et_time decade = 10 * ET_MICROSECOND; decade < ET_SECOND; decade *= 10)
        if (5 * decade >= least)
            return decade * (decade >= least ? 1 : 2 * decade >= least ? 2 : 5);
    for (size_t i = 0; i < ET_COUNT(by_clock); i++)
        if (by_clock[i] >= least)
            return by_clock[i];
    return (least / DAY + 1) * DAY;
}

static et_word tick_label(et_time date, et_time step)
{
    if (step >= DAY)
        return et_text_word("%.10s", et_clock_text(date, ET_CLOCK_DATE).text);
    int length = step >= MINUTE ? sizeof "12:00" - 1 : sizeof "12:00:00" - 1;
    length += step < ET_SECOND;
    for (et_time unit = ET_SECOND; step < unit; unit /= 10)
        length++;
    return et_text_word("%.*s", length, et_clock_text(date, ET_CLOCK_EXACT).text);
}

/* As grid lines in a lane, or as the labels of the axis. */
static void put_ticks(et_markup *out, const et_strip_bins *bins, bool is_labelled)
{
    const et_time step = tick_step(bins);
    for (et_time date = start_of(bins) / step * step; percent_at(bins, date) < 100 - tick_room;
         date += step) {
        double x = percent_at(bins, date);
        if (x >= tick_room && is_labelled)
            et_markup_put(out, "<span%s style=\"left:%.2f%%\">%s</span>",
                          date / step % 2 ? " class=\"odd\"" : "", x, tick_label(date, step).text);
        else if (x >= tick_room)
            et_markup_put(out, "<line x1=\"%.2f%%\" x2=\"%.2f%%\" y2=\"%d\"/>", x, x, HEIGHT);
    }
}

static double peak_of(const et_strip_bins *bins, const lane *self)
{
    double peak = 0;
    for (size_t i = 0; i < bins->count; i++) {
        double sum = 0;
        for (size_t j = 0; j < self->count; j++)
            sum += bins->items[i][self->first + j];
        peak = fmax(peak, sum);
    }
    return peak;
}

static void put_bars(et_markup *out, const et_strip_bins *bins, const lane *self)
{
    const double peak = peak_of(bins, self);
    const double room = HEIGHT - (double)(self->count - 1) * LEAST_HEIGHT;
    double stacked[ET_MAX_BINS] = {0};
    et_markup_put(out,
                  "<svg%s viewBox=\"0 0 %zu %d\" preserveAspectRatio=\"none\" "
                  "shape-rendering=\"crispEdges\" aria-hidden=\"true\">",
                  peak > 0 ? "" : " class=\"empty\"", bins->count, HEIGHT);
    put_ticks(out, bins, false);
    for (size_t j = self->count; j-- > 0;) {
        et_markup_put(out, "\n<path class=\"%s\" d=\"", self->classes[j]);
        for (size_t i = 0; i < bins->count; i++) {
            double value = bins->items[i][self->first + j];
            if (value < 0.5)
                continue;
            double height = fmax(room * value / peak, LEAST_HEIGHT);
            stacked[i] += height;
            et_markup_put(out, "M%zu %.1fh1v%.1fh-1z", i, HEIGHT - stacked[i], height);
        }
        et_markup_put(out, "\"/>");
    }
    et_markup_put(out, "</svg>\n");
}

static void put_goodput(et_markup *out, const et_strip_bins *bins)
{
    const lane self = {ET_STRIP_BYTES, 1, {"sending"}};
    double peak = 8 * peak_of(bins, &self) / et_time_seconds(bins->length);
    et_markup_put(out, "<p class=\"lane\"><b>Goodput</b>%s: %s%s</p>\n",
                  bins->is_estimated ? ", estimated" : "", peak > 0 ? "up to " : "none",
                  peak > 0 ? et_text_rate(peak).text : "");
    put_bars(out, bins, &self);
}

static void put_stalls(et_markup *out, const et_strip_bins *bins, const et_summary *summary)
{
    const lane self = {ET_STRIP_STALLED, 1, {"stalled"}};
    double peak = peak_of(bins, &self) / (double)bins->length;
    et_word size = et_text_word("%s", summary->undiagnosed_flows > 0 ? "not known" : "none");
    if (peak >= 0.995)
        size = et_text_word("up to %s at once",
                            et_text_counted((uint64_t)(peak + 0.5), "sender").text);
    else if (peak > 0)
        size = et_text_word("up to %s of a step", et_text_percent(peak, 1).text);
    et_markup_put(out, "<p class=\"lane\"><b>Stalls</b>: %s</p>\n", size.text);
    put_bars(out, bins, &self);
}

static void put_retransmissions(et_markup *out, const et_strip_bins *bins,
                                const et_summary *summary)
{
    lane self = {.first = ET_STRIP_RESENT, .count = ET_VERDICT_COUNT};
    double peak = peak_of(bins, &self);
    et_markup_put(out, "<p class=\"lane\"><b>Retransmissions</b>: %s",
                  peak > 0
                      ? et_text_word("up to %s in a step", et_text_count((uint64_t)peak).text).text
                      : "none");
    for (size_t verdict = ET_VERDICT_COUNT; verdict-- > 0;) {
        const char *name = self.classes[verdict] = et_verdict_name((et_verdict)verdict);
        if (summary->tally.counts[verdict] > 0)
            et_markup_key(out, name, name);
    }
    et_markup_put(out, "</p>\n");
    put_bars(out, bins, &self);
}

/* Each goes into the first row in which it has room. */
static void put_pins(et_markup *out, const et_report *report)
{
    double places[ET_HTML_PLOTS];
    size_t rows[ET_HTML_PLOTS];
    size_t row_count = 0;
    const size_t count = (size_t)et_min((int64_t)report->finding_count, ET_HTML_PLOTS);
    for (size_t i = 0; i < count; i++) {
        const et_finding *finding = &report->findings[i].facts;
        et_time date =
            et_capture_date(&report->config.captures[finding->flow.capture], finding->worst.time);
        places[i] = fmax(0, fmin(percent_at(&report->html.strip, date), 100));
        unsigned taken = 0;
        for (size_t j = 0; j < i; j++)
            taken |= (unsigned)(fabs(places[i] - places[j]) < pin_room) << rows[j];
        for (rows[i] = 0; taken >> rows[i] & 1;)
            rows[i]++;
        row_count += rows[i] == row_count;
    }
    for (size_t row = 0; row < row_count; row++) {
        et_markup_put(out, "<div class=\"pins\">");
        for (size_t i = 0; i < count; i++)
            if (rows[i] == row)
                et_markup_put(out, "<a href=\"#finding-%zu\" style=\"left:%.2f%%\">%zu</a>", i + 1,
                              places[i], i + 1);
        et_markup_put(out, "</div>\n");
    }
}

void et_html_put_strip(et_markup *out, const et_report *report)
{
    const et_strip_bins *bins = &report->html.strip;
    if (bins->count == 0) {
        et_markup_put(out, "<p>There is no flow to show.</p>\n");
        return;
    }
    et_markup_put(out, "<div class=\"strip\">\n");
    put_goodput(out, bins);
    put_stalls(out, bins, &report->summary);
    put_retransmissions(out, bins, &report->summary);
    et_markup_put(out, "<div class=\"axis\">");
    put_ticks(out, bins, true);
    et_markup_put(out, "</div>\n");
    put_pins(out, report);
    et_markup_put(
        out, "</div>\n<p class=\"note\">Time of day in UTC, from %s, in steps of %s. %s%s%s</p>\n",
        et_clock_text(start_of(bins), ET_CLOCK_DATE).text, et_text_duration(bins->length).text,
        bins->is_estimated
            ? "Stored reports lack the course of the goodput, so each flow's is spread "
              "evenly outside its stalls."
            : "Goodput is the payload newly acknowledged; in a flow without ACKs, newly sent.",
        bins->lacks_stalls ? " Some flows stalled too often for all of it to be drawn." : "",
        report->finding_count > 0 ? " A number marks where that finding was worst." : "");
}
