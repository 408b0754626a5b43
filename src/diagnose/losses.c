#include "losses.h"

#include "tally.h"

#include "eifeltrace/base/sort.h"

#include <string.h>

enum {
    /* Fewer lost segments say nothing about a rate, and would only lengthen the report. */
    SEGMENTS_FOR_CURVE = 3
};

/* Hosts add as much to a round trip by themselves, so less is no sign of a queue. */
#define HOST_JITTER (200 * ET_MICROSECOND)

/* A shorter one comes of the capture's coarse clock. */
#define SHORTEST_RTT ET_MICROSECOND

void et_losses_add_send(et_losses *losses, const et_packet *packet, et_time rtt)
{
    et_curve *curve = &losses->curve;
    while (!curve->count && INT64_C(4) << curve->shift < rtt)
        curve->shift++;
    et_curve_at(curve, packet->time)->passed += packet->length;
}

void et_losses_add_resend(et_losses *losses, const et_retransmission *resend, et_lost lost,
                          const et_packet *original, et_time rtt)
{
    const size_t slot = (size_t)((uint64_t)resend->seq % ET_LOSS_COPIES);
    et_time when = original ? original->time : resend->time - rtt;
    if (losses->copies[slot].seq == resend->seq && losses->copies[slot].time)
        when = losses->copies[slot].time;
    losses->copies[slot].seq = resend->seq;
    losses->copies[slot].time = resend->time;

    losses->runs += resend->seq > losses->run_end;
    losses->run_end = resend->seq + resend->length;

    et_curve_bin *bin = et_curve_at(&losses->curve, when);
    bin->lost += resend->length;
    if (lost != ET_LOST_BEFORE)
        bin->passed -= et_min(bin->passed, resend->length);
}

void et_losses_add_event(et_losses *losses, et_seq seq, et_time rtt)
{
    const int64_t gap = losses->events++ ? seq - losses->event_seq : 0;
    if (gap > 0 && llabs(gap - losses->event_gap) <= gap / 8)
        losses->regular_events++;
    losses->event_seq = seq;
    losses->event_gap = gap;
    if (rtt)
        losses->rtts[losses->rtt_count++ % ET_LOSS_RTTS] = rtt;
}

static int by_time(const void *a, const void *b)
{
    return ET_COMPARE(*(const et_time *)a, *(const et_time *)b);
}

/* A full queue adds the same delay each time, and no packet meets much more. */
static void weigh_rtts(const et_losses *losses, et_time least, et_time peak, int64_t *tallies)
{
    const size_t count = (size_t)et_min((int64_t)losses->rtt_count, ET_LOSS_RTTS);
    et_time rtts[ET_LOSS_RTTS];
    memcpy(rtts, losses->rtts, sizeof rtts);
    qsort(rtts, count, sizeof *rtts, by_time);
    peak = et_max(peak, rtts[count * 3 / 4]);
    tallies[ET_TALLY_LEAST_RTT] = least;
    tallies[ET_TALLY_TIMED_EVENTS] = (int64_t)count;
    for (size_t i = 0; i < count; i++) {
        const et_time queue = rtts[i] - least;
        if (queue <= least / 3 + HOST_JITTER) {
            tallies[ET_TALLY_FLAT_EVENTS]++;
            tallies[ET_TALLY_FLAT_RTT_SUM] += rtts[i];
        } else if (queue >= (peak - least) * 3 / 5) {
            tallies[ET_TALLY_SWOLLEN_EVENTS]++;
            tallies[ET_TALLY_SWOLLEN_RTT_SUM] += rtts[i];
        }
    }
}

bool et_losses_store(const et_losses *losses, const et_round_trip *trip,
                     const et_direction *direction, et_trouble_share *share)
{
    int64_t *tallies = share->tallies;
    tallies[ET_TALLY_LOST_SEGMENTS] = losses->segments;
    tallies[ET_TALLY_LOST_RUNS] = losses->runs;
    tallies[ET_TALLY_LOSS_EVENTS] = losses->events;
    tallies[ET_TALLY_REGULAR_EVENTS] = losses->regular_events;
    /* A queue lies on one side of the capture point. At the sender, echoes time only the
     * application. */
    const et_time least = et_min(direction->rtt.min, ET_LONGEST_RTT);
    const et_time peak =
        et_max(trip->peak + trip->least_upstream,
               direction->vantage == ET_VANTAGE_SENDER ? 0 : least + trip->peak_echo);
    if (least + trip->least_upstream >= SHORTEST_RTT && direction->rtt.samples &&
        (trip->least_upstream || direction->vantage == ET_VANTAGE_SENDER))
        weigh_rtts(losses, least + trip->least_upstream, peak, tallies);
    for (int64_t i = 0; i < losses->curve.count; i++)
        tallies[ET_TALLY_LOST_BYTES] += losses->curve.bins[i].lost;
    tallies[ET_TALLY_PASSED_BYTES] = (int64_t)direction->goodput_bytes;
    return tallies[ET_TALLY_LOST_BYTES] < (int64_t)SEGMENTS_FOR_CURVE * direction->segment_size ||
           et_curve_store(&losses->curve, share);
}
