/*
 * A path mostly keeps packets in order, and delays neighbours alike. A reading's cost adds up how
 * far it strays from that, roughly in bits of surprise. Costs choose among readings, and prove
 * none.
 */
#include "leg.h"

enum {
    COST_RECUT = 1,
    COST_LATE_PACKET = 4,
    COST_USUAL_COPY = 4,
    COST_UNUSUAL_COPY = 12,
    COST_TWICE_AS_SLOW = 1,
    COST_TWICE_AS_QUICK = 4, /* queues add delay, and nothing takes it away */
};

/* The arrivals on each side that count as neighbours. A packet's copies come as close together. */
enum {
    REACH = 4
};

static bool was_overtaken(const et_leg *leg, const et_leg_sending *sent, const et_arrival *arrival)
{
    for (ptrdiff_t back = 1; back <= REACH && back <= arrival - leg->arrivals.items; back++)
        if (arrival[-back].oldest && arrival[-back].oldest > sent)
            return true;
    return false;
}

static int count_overtaken(const et_leg *leg, const et_leg_sending *sent, const et_arrival *arrival)
{
    ptrdiff_t left = leg->arrivals.items + leg->arrivals.count - arrival;
    int count = 0;
    for (ptrdiff_t on = 1; on <= REACH && on < left; on++)
        count += arrival[on].newest && arrival[on].newest < sent;
    return count;
}

et_fit et_leg_fit(const et_leg *leg, const et_leg_sending *sent, const et_arrival *arrival,
                  const et_arrival *also)
{
    int overtaken = count_overtaken(leg, sent, arrival);
    et_pace pace = et_leg_pace(leg, sent, arrival);
    double cost = COST_LATE_PACKET * (overtaken + was_overtaken(leg, sent, arrival)) +
                  COST_TWICE_AS_SLOW * pace.slowness + COST_TWICE_AS_QUICK * pace.haste;
    if (!et_packets_are_cut_alike(sent->packet, arrival->packet))
        cost += COST_RECUT;
    if (also)
        cost += leg->duplicates_packets && also - arrival <= REACH ? COST_USUAL_COPY
                                                                   : COST_UNUSUAL_COPY;
    return (et_fit){cost, also && overtaken > 0 && !leg->duplicates_packets};
}
