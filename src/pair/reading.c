#include "reading.h"

#include <math.h>

static et_sending_set find_copies(const et_leg *leg, const et_leg_cell *cell)
{
    et_sending_set copies = 0;
    for (size_t i = 1; leg->counts_ip_ids && i < cell->sending_count; i++) {
        const et_packet *a = cell->sendings[i]->packet;
        for (size_t j = 0; j < i && !(a->flags & ET_TCP_SYN); j++) {
            const et_packet *b = cell->sendings[j]->packet;
            if (et_packets_are_cut_alike(a, b) && a->ip_id == b->ip_id && a->tsval == b->tsval)
                copies |= et_sending_bit(i);
        }
    }
    return copies;
}

static et_sending_set find_possible(const et_leg *leg, const et_leg_cell *cell,
                                    et_sending_set copies, const et_arrival *arrival,
                                    bool *is_guessed)
{
    et_sending_set nearest = 0, merged = 0;
    unsigned least = ET_NO_MATCH;
    for (size_t i = 0; i < cell->sending_count; i++) {
        const et_leg_sending *sent = cell->sendings[i];
        if (copies & et_sending_bit(i) || et_packet_seconds(arrival->packet) < sent->earliest)
            continue;
        et_anchor pair = et_leg_pair(leg, sent, arrival);
        unsigned distance = et_marks_distance(&leg->marks, &pair);
        if (distance < least)
            nearest = 0;
        if (distance <= least && distance != ET_NO_MATCH) {
            least = distance;
            nearest |= et_sending_bit(i);
        }
        if (!et_packets_are_cut_alike(sent->packet, arrival->packet) &&
            et_range_covers(et_packet_range(arrival->packet), et_packet_range(sent->packet)))
            merged |= et_sending_bit(i);
    }
    /* A frame that the receiver's card merged may bear the marks of only one of its parts. */
    *is_guessed = !nearest && merged;
    return nearest ? nearest : merged;
}

void et_reading_bracket(et_leg *leg, const et_leg_cell *cell)
{
    et_sending_set copies = find_copies(leg, cell);
    for (size_t a = 0; a < cell->arrival_count; a++) {
        et_arrival *arrival = cell->arrivals[a];
        bool is_guessed;
        et_sending_set possible =
            arrival->oldest ? 0 : find_possible(leg, cell, copies, arrival, &is_guessed);
        /* As a rule the arrivals after it took the last sendings. */
        const size_t later = cell->arrival_count - 1 - a;
        for (size_t i = 0; i < cell->sending_count; i++) {
            if (!(possible & et_sending_bit(i)) ||
                (arrival->oldest && i + later >= cell->sending_count))
                continue;
            arrival->newest = cell->sendings[i];
            if (!arrival->oldest)
                arrival->oldest = cell->sendings[i];
        }
    }
}

static bool is_single(et_sending_set set)
{
    return (set & (set - 1)) == 0;
}

/* On a path that has copied nothing, a sending that is certainly one arrival is no other. */
static void rule_out_duplicates(et_reading *reading, const et_leg_cell *cell)
{
    et_sending_set spent = 0;
    for (size_t a = 0; a < cell->arrival_count; a++) {
        if (reading->possible[a] & ~spent)
            reading->possible[a] &= ~spent;
        if (is_single(reading->possible[a]))
            spent |= reading->possible[a];
    }
}

/* From the last arrival back, each takes the sending that asks least of the path. */
static void choose_likeliest(et_reading *reading, const et_leg *leg, const et_leg_cell *cell)
{
    const et_arrival *taken_by[ET_CELL_SENDINGS] = {0};
    for (size_t a = cell->arrival_count; a-- > 0;) {
        if (!reading->possible[a])
            continue;
        double least = INFINITY;
        size_t best = 0;
        et_sending_set far_fetched = 0;
        for (size_t i = 0; i < cell->sending_count; i++) {
            if (!(reading->possible[a] & et_sending_bit(i)))
                continue;
            et_fit fit = et_leg_fit(leg, cell->sendings[i], cell->arrivals[a], taken_by[i]);
            if (fit.is_far_fetched)
                far_fetched |= et_sending_bit(i);
            if (fit.cost <= least) {
                least = fit.cost;
                best = i;
            }
        }
        reading->likeliest[a] = et_sending_bit(best);
        reading->possible[a] &= ~far_fetched | et_sending_bit(best);
        taken_by[best] = cell->arrivals[a];
    }
}

static bool is_reported_first(const et_leg *leg, const et_packet *arrived, const et_receipts *by)
{
    double time = et_packet_seconds(arrived);
    if (by->far && by->far < arrived &&
        fabs(time - et_packet_seconds(by->far)) > et_leg_disorder(leg))
        return true;
    return by->near && time > et_leg_latest(leg, by->near);
}

static void find_missed(et_reading *reading, const et_leg *leg, const et_leg_cell *cell)
{
    const et_packet *far = cell->receipts.far, *near = cell->receipts.near;
    reading->has_missed_repeat =
        (cell->receipts.far_dsack || cell->receipts.near_dsack) && cell->arrival_count < 2;
    reading->has_missed = cell->arrival_count == 0
                              ? far || near
                              : is_reported_first(leg, cell->arrivals[0]->packet, &cell->receipts);
    reading->missed = 0;
    for (size_t i = 0; reading->has_missed && i < cell->sending_count; i++) {
        const et_leg_sending *sent = cell->sendings[i];
        if ((!far || sent->earliest <= et_packet_seconds(far) + leg->disorder) &&
            (!near || sent->packet < near ||
             et_packet_seconds(sent->packet) <= et_packet_seconds(near) + et_leg_disorder(leg)))
            reading->missed |= et_sending_bit(i) & ~reading->copies;
    }
}

void et_reading_init(et_reading *reading, const et_leg *leg, const et_leg_cell *cell)
{
    reading->copies = find_copies(leg, cell);
    bool is_plain = true;
    for (size_t a = 0; a < cell->arrival_count; a++) {
        et_sending_set possible =
            find_possible(leg, cell, reading->copies, cell->arrivals[a], &reading->is_guessed[a]);
        reading->possible[a] = reading->likeliest[a] = possible;
        is_plain &= is_single(possible);
    }
    find_missed(reading, leg, cell);
    if (is_plain)
        return;
    if (!leg->duplicates_packets)
        rule_out_duplicates(reading, cell);
    choose_likeliest(reading, leg, cell);
}
