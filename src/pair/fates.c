/* Runs over a leg's cells, and sums up what they say of each frame. */
#include "gaps.h"
#include "reading.h"
#include "retention.h"

#include <math.h>
#include <stdlib.h>

/* Goes from the last sending back, with a Fenwick tree that counts the later ones by arrival. */
static bool measure_reordering(et_leg *leg)
{
    uint32_t *tree = et_array_zeroed(leg->arrivals.count, sizeof *tree);
    if (!tree)
        return false;
    for (size_t i = leg->sendings.count; i-- > 0;) {
        et_leg_sending *sent = &leg->sendings.items[i];
        if (!sent->arrival)
            continue;
        size_t place = (size_t)(sent->arrival - leg->arrivals.items);
        for (size_t node = place; node > 0; node &= node - 1)
            sent->reorder_length += tree[node];
        for (size_t node = place + 1; node <= leg->arrivals.count; node += node & -node)
            tree[node]++;
    }
    free(tree);
    return true;
}

static et_delivery delivery_of(et_claim claim)
{
    if (claim == ET_CLAIM_NONE || claim == ET_CLAIM_UNKNOWN)
        return ET_DELIVERY_UNKNOWN;
    if (claim == ET_CLAIM_DISCARDED)
        return ET_DELIVERY_DISCARDED;
    return claim < ET_CLAIM_UNKNOWN ? ET_DELIVERY_DELIVERED : ET_DELIVERY_LOST;
}

/* `sent` is the frame's sending, or NULL. */
static et_fate fate_from(const et_leg *leg, et_segment_history history, const et_leg_sending *sent)
{
    static const et_sending by_precedence[] = {ET_SENDING_REPEAT, ET_SENDING_UNKNOWN,
                                               ET_SENDING_FIRST, ET_SENDING_COPY};
    et_fate fate = {.earlier = (uint8_t)delivery_of(history.earlier), .previous = history.previous};
    fate.is_earlier_likely = fate.earlier != ET_DELIVERY_UNKNOWN &&
                             history.earlier != ET_CLAIM_DELIVERED &&
                             history.earlier != ET_CLAIM_LOST;
    for (size_t i = ET_COUNT(by_precedence); i-- > 0;)
        if (history.kinds >> by_precedence[i] & 1)
            fate.sending = (uint8_t)by_precedence[i];
    if (!sent || !(history.kinds >> ET_SENDING_FIRST & 1))
        return fate;
    /* Bytes that seem new may have left before, and have reached neither capture. */
    if (fate.earlier == ET_DELIVERY_DELIVERED && (sent->may_repeat_unseen || leg->near_has_drops))
        fate.is_earlier_likely = true;
    if (fate.sending == ET_SENDING_FIRST && sent->may_repeat_unseen)
        fate.sending = ET_SENDING_UNKNOWN;
    return fate;
}

static et_fate fate_of_sending(const et_leg *leg, const et_leg_sending *sent)
{
    if (sent->is_crowded)
        return (et_fate){0};
    et_fate fate = fate_from(leg, sent->history, sent);
    if (sent->lacks_bytes)
        fate.delivery = (uint8_t)delivery_of(sent->absence);
    else if (!sent->may_be_missed && !sent->is_copy)
        fate.delivery = ET_DELIVERY_DELIVERED;
    fate.other_frame = sent->arrival ? sent->arrival->packet->frame : 0;
    fate.reorder_length = sent->reorder_length;
    fate.duplicates = sent->duplicates;
    return fate;
}

static et_fate fate_of_arrival(const et_leg *leg, const et_arrival *arrival)
{
    et_fate fate =
        arrival->is_crowded ? (et_fate){0} : fate_from(leg, arrival->history, arrival->sent);
    fate.delivery = ET_DELIVERY_DELIVERED;
    fate.is_sending_likely = arrival->is_ambiguous;
    fate.is_earlier_likely |= arrival->is_ambiguous && fate.earlier != ET_DELIVERY_UNKNOWN;
    if (arrival->sent) {
        fate.other_frame = arrival->sent->packet->frame;
        fate.reorder_length = arrival->sent->reorder_length;
        fate.duplicates = arrival->sent->duplicates;
    }
    return fate;
}

static void note_lead(et_leg *leg, const et_packet *ack, const et_packet *data)
{
    if (ack && ack < data && data->time - ack->time < ET_MERGE_ERROR)
        leg->disorder = fmax(leg->disorder, 2 * et_time_seconds(data->time - ack->time));
}

/* Where bytes were sent once and arrived once, an ACK for them that comes first is misfiled. */
static void measure_disorder(et_leg *leg, const et_leg_cell *cell)
{
    if (cell->sending_count != 1 || cell->arrival_count != 1)
        return;
    note_lead(leg, cell->receipts.near, cell->sendings[0]->packet);
    note_lead(leg, cell->receipts.far, cell->arrivals[0]->packet);
}

static bool read_cells(et_leg *leg)
{
    et_cells cells;
    bool ok = et_cells_init(&cells, leg);
    if (ok)
        et_cells_visit(&cells, leg, measure_disorder);
    ok = ok && et_retention_survey(leg, &cells);
    if (ok) {
        et_gaps_doubt_originals(leg);
        et_cells_visit(&cells, leg, et_reading_bracket);
        et_cells_visit(&cells, leg, et_delivery_visit);
        leg->far_has_drops |= et_gaps_are_hinted(leg);
        et_delivery_weigh_absences(leg);
        et_cells_visit(&cells, leg, et_history_visit);
    }
    et_cells_free(&cells);
    return ok;
}

bool et_leg_find_fates(et_leg *leg, et_fate *const fates[2])
{
    et_fate *near = fates[leg->near_capture], *far = fates[et_capture_opposite(leg->near_capture)];
    et_leg_measure_trips(leg);
    bool ok = et_leg_list_segments(leg) && read_cells(leg) && measure_reordering(leg);
    for (size_t i = 0; ok && i < leg->sendings.count; i++) {
        const et_leg_sending *sent = &leg->sendings.items[i];
        near[sent->packet - leg->near->trace.items] = fate_of_sending(leg, sent);
    }
    for (size_t i = 0; ok && i < leg->arrivals.count; i++) {
        const et_arrival *arrival = &leg->arrivals.items[i];
        far[arrival->packet - leg->far->trace.items] = fate_of_arrival(leg, arrival);
    }
    free(leg->sendings.items);
    free(leg->arrivals.items);
    free(leg->receiver.acks.items);
    return ok;
}
