/*
 * Which sendings arrived, and what it means that the far capture lacks the others. It means loss
 * only if that capture was running, went on for long enough, and does not drop packets itself.
 */
#include "reading.h"

#include <math.h>

/* How long a capture must go on, beyond the longest delay seen, to rule out a late arrival. */
#define PATIENCE_SECONDS 1.0

static void record_arrivals(et_leg_sending *sent, et_sending_set bit, const et_leg_cell *cell,
                            const et_reading *reading)
{
    uint16_t count = 0;
    for (size_t a = 0; a < cell->arrival_count; a++) {
        et_arrival *arrival = cell->arrivals[a];
        if (reading->likeliest[a] != bit)
            continue;
        count++;
        if (!arrival->sent)
            arrival->sent = sent;
        if (!sent->arrival || arrival < sent->arrival)
            sent->arrival = arrival;
    }
    if (count > sent->duplicates + 1)
        sent->duplicates = count - 1;
    if (count > 0)
        return;
    if (reading->missed == bit)
        sent->is_missed = true;
    else if (reading->missed & bit || reading->has_missed_repeat)
        sent->may_be_missed = true;
    else
        sent->lacks_bytes = true;
}

void et_delivery_visit(et_leg *leg, const et_leg_cell *cell)
{
    et_reading reading;
    et_reading_init(&reading, leg, cell);
    for (size_t a = 0; et_range_covers(leg->whole, cell->range) && a < cell->arrival_count; a++) {
        double time = et_packet_seconds(cell->arrivals[a]->packet);
        if (cell->sending_count > 0)
            leg->matches_over_orphans += reading.possible[a] ? 1 : -1;
        leg->near_has_drops |= !reading.possible[a] && leg->sendings.count > 0 &&
                               time > leg->sendings.items[0].earliest + PATIENCE_SECONDS;
    }
    leg->near_has_holes |= cell->sending_count > 0 && et_range_covers(leg->whole, cell->range) &&
                           cell->range.start < cell->sendings[0]->sent_before;
    for (size_t i = 0; i < cell->sending_count; i++) {
        if (reading.copies & et_sending_bit(i))
            cell->sendings[i]->is_copy = true;
        else
            record_arrivals(cell->sendings[i], et_sending_bit(i), cell, &reading);
    }
}

static bool has_handshake(const et_excerpt *flow)
{
    return flow->has_syn[ET_CLIENT] || flow->has_syn[ET_SERVER];
}

/* A capture that holds the start of a connection was running for all that follows it. */
static bool is_watched(const et_leg *leg, const et_leg_sending *sent)
{
    if (!has_handshake(leg->far))
        return sent->earliest >= et_time_seconds(leg->far->start_time);
    bool opens = (sent->packet->flags & (ET_TCP_SYN | ET_TCP_ACK)) == ET_TCP_SYN;
    bool answers = (sent->packet->flags & ET_TCP_SYN) && !opens;
    if (answers && leg->far->has_syn[et_side_other(leg->side)])
        return true;
    return !(opens || answers) || sent->earliest >= 0;
}

typedef struct {
    const et_leg_sending *last_arrived;
    double longest_delay;
    bool misses_packets;
} far_capture;

static far_capture survey(const et_leg *leg)
{
    far_capture far = {0};
    bool has_missed = false;
    for (size_t i = 0; i < leg->sendings.count; i++) {
        const et_leg_sending *sent = &leg->sendings.items[i];
        has_missed |= (sent->is_missed || sent->may_be_missed) && is_watched(leg, sent) &&
                      et_range_covers(leg->whole, et_packet_range(sent->packet));
        if (!sent->arrival)
            continue;
        far.last_arrived = sent;
        far.misses_packets = has_missed;
        far.longest_delay =
            fmax(far.longest_delay, et_packet_seconds(sent->arrival->packet) - sent->earliest);
    }
    return far;
}

static et_claim weigh_absence(const et_leg *leg, const far_capture *far, const et_leg_sending *sent)
{
    bool is_overtaken = far->last_arrived && sent <= far->last_arrived;
    bool saw_close = leg->far->ending == ET_ENDING_CLOSED || leg->far->ending == ET_ENDING_RESET;
    bool waited = sent->earliest + far->longest_delay + PATIENCE_SECONDS <=
                  et_time_seconds(leg->far->watched_until);
    if (sent->is_crowded || !(is_overtaken || waited))
        return ET_CLAIM_UNKNOWN;
    if (!is_watched(leg, sent))
        return has_handshake(leg->far) ? ET_CLAIM_LIKELY_LOST : ET_CLAIM_UNKNOWN;
    return is_overtaken && (saw_close || waited) ? ET_CLAIM_LOST : ET_CLAIM_LIKELY_LOST;
}

/* A capture drops packets in runs: if it missed one of a run, the others may have arrived too. */
static void doubt_missed_runs(et_leg *leg)
{
    et_leg_sending *sendings = leg->sendings.items;
    for (size_t start = 0, end = 0; start < leg->sendings.count; start = ++end) {
        bool is_gap = false;
        for (; end < leg->sendings.count && !sendings[end].arrival; end++)
            is_gap |= sendings[end].is_missed || sendings[end].may_be_missed;
        for (size_t i = start; is_gap && i < end; i++) {
            sendings[i].is_in_gap = sendings[i].absence > ET_CLAIM_UNKNOWN;
            sendings[i].absence = ET_CLAIM_UNKNOWN;
        }
    }
}

void et_delivery_weigh_absences(et_leg *leg)
{
    far_capture far = survey(leg);
    leg->far_has_drops |= far.misses_packets;
    leg->is_doubtful |= leg->matches_over_orphans < 0;
    leg->watched_from = has_handshake(leg->far) ? 1 : INT64_MAX;
    for (size_t i = 0; i < leg->sendings.count; i++) {
        et_leg_sending *sent = &leg->sendings.items[i];
        sent->absence = (uint8_t)weigh_absence(leg, &far, sent);
        if (is_watched(leg, sent) &&
            sent->packet->seq >= et_max(sent->sent_before, sent->arrived_before))
            leg->watched_from = et_min(leg->watched_from, sent->packet->seq);
    }
    doubt_missed_runs(leg);
}
