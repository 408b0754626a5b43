/*
 * A packet that comes back left the far end before it reached the near one. That bounds the far
 * clock from below, with no assumption on the path; a packet going out bounds it from above. Only
 * the trips just before and after are used, so that drift stays small and a jump does no harm.
 */
#include "clock.h"
#include "eifeltrace/base/sort.h"
#include "leg.h"

#include <math.h>

#define LEAST_SLACK 100e-6

static double transit(const et_trip *trip)
{
    return et_packet_seconds(trip->arrived) - et_packet_seconds(trip->sent);
}

static int compare_sent(const void *a, const void *b)
{
    return ET_COMPARE(((const et_trip *)a)->sent, ((const et_trip *)b)->sent);
}

static int compare_arrived(const void *a, const void *b)
{
    return ET_COMPARE(((const et_trip *)a)->arrived, ((const et_trip *)b)->arrived);
}

bool et_leg_find_trips(et_leg *leg, const et_anchor_list *anchors)
{
    for (size_t i = 0; i < anchors->count; i++) {
        const et_anchor *anchor = &anchors->items[i];
        if (et_anchor_side(anchor) != leg->side)
            continue;
        et_trip *trip = ET_ARRAY_PUSH(&leg->trips);
        if (!trip)
            return false;
        *trip = (et_trip){anchor->in[leg->near_capture],
                          anchor->in[et_capture_opposite(leg->near_capture)]};
    }
    ET_SORT(&leg->trips, compare_arrived);
    size_t kept = 0;
    for (size_t i = 0; i < leg->trips.count; i++)
        if (kept == 0 || leg->trips.items[i].sent > leg->trips.items[kept - 1].sent)
            leg->trips.items[kept++] = leg->trips.items[i];
    leg->trips.count = kept;
    return true;
}

static double drift_between(const et_packet *a, const et_packet *b)
{
    return ET_MAX_DRIFT * fabs(et_packet_seconds(a) - et_packet_seconds(b));
}

double et_leg_earliest(const et_leg *leg, const et_packet *near_packet)
{
    const et_trip_list *trips = leg->return_trips;
    if (trips->count == 0)
        return -INFINITY;
    size_t next = ET_RANK(trips, &(et_trip){.arrived = near_packet}, compare_arrived);
    double offset = INFINITY;
    for (size_t i = next - (next > 0); i <= next && i < trips->count; i++) {
        const et_trip *trip = &trips->items[i];
        offset = fmin(offset, -transit(trip) - drift_between(trip->arrived, near_packet));
    }
    return et_packet_seconds(near_packet) + offset - leg->slack;
}

double et_leg_latest(const et_leg *leg, const et_packet *near_packet)
{
    const et_trip_list *trips = &leg->trips;
    if (trips->count == 0)
        return INFINITY;
    size_t next = ET_RANK(trips, &(et_trip){.sent = near_packet}, compare_sent);
    double offset = -INFINITY;
    for (size_t i = next - (next > 0); i <= next && i < trips->count; i++) {
        const et_trip *trip = &trips->items[i];
        offset = fmax(offset, transit(trip) + drift_between(trip->sent, near_packet));
    }
    return et_packet_seconds(near_packet) + offset + leg->slack + leg->disorder;
}

/* Its own delay and that of a trip back. */
static double round_trip_of(const et_leg *leg, const et_trip *trip)
{
    return et_packet_seconds(trip->arrived) - et_leg_earliest(leg, trip->sent);
}

static double longest_step_back(const et_trace *trace)
{
    double longest = 0;
    for (size_t i = 1; i < trace->count; i++)
        longest = fmax(longest, et_packet_seconds(&trace->items[i - 1]) -
                                    et_packet_seconds(&trace->items[i]));
    return longest;
}

/*
 * The tick of a clock that mostly stands still from one packet to the next, else 0. If it never
 * moves, the other capture shows for how long at least.
 */
static double coarse_tick(const et_trace *trace, const et_trace *other)
{
    et_time shortest = ET_TIME_MAX;
    size_t moves = 0;
    for (size_t i = 1; i < trace->count; i++) {
        const et_time step = trace->items[i].time - trace->items[i - 1].time;
        shortest = step > 0 ? et_min(shortest, step) : shortest;
        moves += step > 0;
    }
    if (trace->count < 2 || other->count == 0 || 2 * moves >= trace->count)
        return 0;
    return et_time_seconds(moves ? shortest
                                 : other->items[other->count - 1].time - other->items[0].time);
}

/* A coarse clock also shows itself in trips that seem to end before they begin. */
void et_leg_measure_trips(et_leg *leg)
{
    double jump = fmax(leg->slack, longest_step_back(&leg->far->trace)), quickest = INFINITY;
    leg->slack = 0;
    for (size_t i = 0; i < leg->trips.count; i++)
        quickest = fmin(quickest, round_trip_of(leg, &leg->trips.items[i]));
    const et_trace *near = &leg->near->trace, *far = &leg->far->trace;
    const double tick = fmax(coarse_tick(near, far), coarse_tick(far, near));
    leg->slack = LEAST_SLACK + fmax(tick, 2 * fmax(jump, -quickest));
    leg->round_trip = isfinite(quickest) ? quickest + leg->slack : 0;
}

et_pace et_leg_pace(const et_leg *leg, const et_leg_sending *sent, const et_arrival *arrival)
{
    const et_trip_list *trips = &leg->trips;
    if (leg->round_trip == 0)
        return (et_pace){0};
    et_trip supposed = {sent->packet, arrival->packet};
    size_t next = ET_RANK(trips, &supposed, compare_arrived);
    double bare = leg->round_trip / 2;
    et_pace pace = {INFINITY, INFINITY};
    for (size_t i = next - (next > 0); i <= next && i < trips->count; i++) {
        const et_trip *trip = &trips->items[i];
        double usual = fmax(round_trip_of(leg, trip) - bare, bare);
        double delay = fmax(usual + transit(&supposed) - transit(trip), LEAST_SLACK);
        pace.slowness = fmin(pace.slowness, fmax(0, log2(delay / usual)));
        pace.haste = fmin(pace.haste, fmax(0, log2(bare / delay)));
    }
    return pace;
}
