/*
 * A token bucket drops only when it is empty, so at each loss the bytes that have passed lie on one
 * straight line in time, whose slope is the rate. It has no queue, so the RTT stays flat (Flach et
 * al., SIGCOMM 2016). Under random loss the bytes stray from any line like a random walk: after n
 * losses, by some tenth of the whole over the root of n.
 *
 * A full link draws a straight line too. But it cannot be outrun, and TCP seldom loses much on it.
 */
#include "kinds.h"

#include "eifeltrace/base/rate.h"
#include "eifeltrace/base/sort.h"

enum {
    LEAST_POINTS = 4,
    LEAST_EVENTS = 3,
    LEAST_LIGHT_EVENTS = 8, /* where the loss is not heavy */
    HEAVY_ONE_IN = 16,      /* of the bytes */
    SEVERE_ONE_IN = 6,
};

#define BENT 0.15
#define STRAIGHT 0.05
#define VERY_STRAIGHT 0.01

typedef struct {
    size_t points; /* bins with a loss; below LEAST_POINTS the rest is 0 */
    double slope;  /* bytes a bin */
    double stray;  /* the median distance from the line, as a share of its rise */
    double burst;  /* the most bytes that passed ahead of that rate */
} line;

static int by_value(const void *a, const void *b)
{
    return ET_COMPARE(*(const double *)a, *(const double *)b);
}

static double median(double *values, size_t count)
{
    qsort(values, count, sizeof *values, by_value);
    return values[count / 2];
}

/* By medians, so that a pause in which the bucket overflows does not bend it. */
static line fit(const et_curve *curve)
{
    double x[ET_CURVE_BINS];
    double y[ET_CURVE_BINS];
    double values[ET_CURVE_BINS];
    line found = {0};
    double passed = 0;
    for (int64_t i = 0; i < curve->count; i++) {
        x[found.points] = (double)i;
        y[found.points] = passed + (double)curve->bins[i].passed / 2;
        passed += (double)curve->bins[i].passed;
        found.points += curve->bins[i].lost > 0;
    }
    if (found.points < LEAST_POINTS)
        return found;
    const size_t lag = (found.points + 2) / 3;
    for (size_t i = lag; i < found.points; i++)
        values[i - lag] = (y[i] - y[i - lag]) / (x[i] - x[i - lag]);
    found.slope = median(values, found.points - lag);
    for (size_t i = 0; i < found.points; i++)
        values[i] = y[i] - found.slope * x[i];
    const double offset = median(values, found.points);
    for (size_t i = 0; i < found.points; i++)
        values[i] = fabs(values[i] - offset);
    found.stray =
        median(values, found.points) / fmax(1, found.slope * (x[found.points - 1] - x[0]));
    double ahead = 0;
    for (int64_t i = 0; i < curve->count; i++) {
        ahead = fmax(0, ahead + (double)curve->bins[i].passed - found.slope);
        found.burst = fmax(found.burst, ahead);
    }
    return found;
}

uint64_t et_policer_rate(const et_curve *curve)
{
    return et_round_count(8 * fit(curve).slope / et_time_seconds(INT64_C(1) << curve->shift));
}

static bool loses_one_in(const int64_t *tallies, int64_t bytes)
{
    return tallies[ET_TALLY_LOST_BYTES] >= tallies[ET_TALLY_PASSED_BYTES] / bytes;
}

/* How well the line fits: 1 at the limit for a policer, more if worse. */
static double misfit(const int64_t *tallies, const et_curve *curve)
{
    const int64_t events = tallies[ET_TALLY_LOSS_EVENTS];
    const line found = fit(curve);
    /* An empty bucket drops the rest of a burst, not one segment here and there. */
    if (events < LEAST_EVENTS || found.slope <= 0 ||
        tallies[ET_TALLY_LOST_SEGMENTS] / 3 < events / 2)
        return INFINITY;
    const double walk = found.stray * sqrt((double)events);
    /*
     * Long runs of loss end in timeouts, during which the bucket overflows and bends the line. But
     * a flow that does little else than wait has its pace from the timer.
     */
    const double span = ldexp((double)curve->count, curve->shift);
    if (loses_one_in(tallies, SEVERE_ONE_IN) && (double)tallies[ET_TALLY_STALLED] < 0.75 * span &&
        tallies[ET_TALLY_LOST_SEGMENTS] / 3 >= tallies[ET_TALLY_LOST_RUNS])
        return walk / BENT;
    if (loses_one_in(tallies, HEAVY_ONE_IN))
        return walk / STRAIGHT;
    const double each_event = (double)tallies[ET_TALLY_PASSED_BYTES] / (double)events;
    return events >= LEAST_LIGHT_EVENTS && tallies[ET_TALLY_LOST_SEGMENTS] / 3 >= events &&
                   found.burst > found.slope + each_event / 4
               ? walk / VERY_STRAIGHT
               : INFINITY;
}

bool et_policer_explains(const int64_t *tallies, const et_curve *curve)
{
    const int64_t timed = tallies[ET_TALLY_TIMED_EVENTS];
    /* Amid severe loss the sender waits for its timers, which away from it passes for a long RTT.
     */
    const bool is_flat =
        tallies[ET_TALLY_FLAT_EVENTS] >= timed - timed / 3 ||
        (loses_one_in(tallies, SEVERE_ONE_IN) && tallies[ET_TALLY_SWOLLEN_EVENTS] <= timed / 2);
    return timed && is_flat && misfit(tallies, curve) <= 1;
}

bool et_policer_is_ruled_out(const int64_t *tallies, const et_curve *curve)
{
    const bool has_queue = tallies[ET_TALLY_FLAT_EVENTS] < tallies[ET_TALLY_TIMED_EVENTS] / 2;
    return (has_queue && et_losses_strike_once(tallies)) || misfit(tallies, curve) > 1.5;
}

void et_policer_describe(const et_ticket *ticket)
{
    et_ticket_open(ticket, "Policer");
    et_ticket_say(ticket,
                  " Data was dropped whenever it went beyond about %s, with no rise in the RTT.",
                  et_text_rate((double)ticket->finding->rate_bps).text);
    et_ticket_say_where(ticket);
    et_ticket_advise(ticket,
                     "Look for a rate limit %s, or a link of that rate with hardly any buffer. "
                     "Pace the sender to just below it.",
                     et_ticket_place(ticket).text);
}
