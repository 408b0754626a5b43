/* For each copy of a cell's bytes: had they been sent before, and did such a copy arrive? */
#include "reading.h"
#include "retention.h"

/* One sending of a cell, and those that left before it. */
typedef struct {
    const et_leg *leg;
    const et_leg_cell *cell;
    const et_reading *reading;
    const et_leg_sending *sent;
    et_sending_set before;
} question;

static bool left_before(const et_leg *leg, const et_leg_sending *a, const et_leg_sending *b)
{
    const et_leg_sending *seen_last = a < b ? b : a, *seen_first = a < b ? a : b;
    bool is_swapped = seen_last->order == ET_ORDER_DISPLACED &&
                      et_leg_compare_marks(leg, seen_last->packet, seen_first->packet) < 0;
    return a != b && (a < b) != is_swapped;
}

static et_sending_set find_before(const question *ask)
{
    et_sending_set before = 0;
    for (size_t i = 0; i < ask->cell->sending_count; i++)
        if (left_before(ask->leg, ask->cell->sendings[i], ask->sent))
            before |= et_sending_bit(i);
    return before & ~ask->reading->copies;
}

/* Whether an arrival is a copy that left before: delivered if so, lost if not, or in between. */
static et_claim judge_arrival(const question *ask, size_t a)
{
    et_sending_set possible = ask->reading->possible[a];
    if (possible) {
        if (ask->reading->likeliest[a] & ask->before)
            return possible & ~ask->before ? ET_CLAIM_LIKELY_DELIVERED : ET_CLAIM_DELIVERED;
        return possible & ask->before ? ET_CLAIM_LIKELY_LOST : ET_CLAIM_LOST;
    }
    const et_arrival *orphan = ask->cell->arrivals[a];
    int order = et_leg_compare_across(ask->leg, ask->sent, orphan);
    if (order != 0)
        return order > 0 ? ET_CLAIM_DELIVERED : ET_CLAIM_LOST;
    return et_packet_seconds(orphan->packet) < ask->sent->earliest ? ET_CLAIM_DELIVERED
                                                                   : ET_CLAIM_UNKNOWN;
}

/* The first of this and the later sendings that the far capture may have missed, or NULL. */
static const et_leg_sending *find_unseen_rival(const question *ask)
{
    et_sending_set others = ask->before | ask->reading->copies;
    for (size_t a = 0; a < ask->cell->arrival_count; a++)
        others |= ask->reading->likeliest[a];
    for (size_t i = 0; ask->leg->far_has_drops && i < ask->cell->sending_count; i++)
        if (!(others & et_sending_bit(i)))
            return ask->cell->sendings[i];
    return NULL;
}

static et_claim judge_arrivals(const question *ask)
{
    et_claim claims[ET_CELL_ARRIVALS];
    for (size_t a = 0; a < ask->cell->arrival_count; a++)
        claims[a] = judge_arrival(ask, a);
    return et_retention_judge(ask->leg, ask->cell, claims, find_unseen_rival(ask));
}

static et_claim judge_earlier(const question *ask)
{
    const et_reading *reading = ask->reading;
    if (reading->has_missed && !(reading->missed & ~ask->before))
        return ask->cell->receipts.reneging ? ET_CLAIM_DISCARDED : ET_CLAIM_DELIVERED;
    et_claim claim = judge_arrivals(ask);
    if (reading->has_missed || reading->has_missed_repeat)
        claim = et_claim_least(claim, ET_CLAIM_UNKNOWN);
    for (size_t i = 0; i < ask->cell->sending_count; i++)
        if (ask->before & et_sending_bit(i))
            claim = et_claim_least(claim, ask->cell->sendings[i]->absence);
    if (!ask->before)
        claim = et_claim_least(claim, ask->sent->absence);
    if (ask->cell->range.start < ask->leg->watched_from)
        claim = et_claim_least(claim, ask->cell->range.start == 0 ? ET_CLAIM_LIKELY_LOST
                                                                  : ET_CLAIM_UNKNOWN);
    return claim;
}

/* Its byte is no transmission, and data that covers it later is no retransmission. */
static bool is_probe(const et_packet *packet)
{
    return packet->role == ET_ROLE_KEEP_ALIVE || packet->role == ET_ROLE_WINDOW_PROBE;
}

/* Whether `earlier` could be no original of it, but a probe, a twin or its retransmission. */
static bool is_unsure_of(const question *ask, const et_leg_sending *earlier)
{
    if (is_probe(earlier->packet))
        return true;
    if (et_leg_compare_marks(ask->leg, ask->sent->packet, earlier->packet) > 0)
        return false;
    return ask->sent->packet->role != ET_ROLE_RETRANSMISSION;
}

/* Whether a copy that left before is known to have arrived, kept or not. */
static bool follows_arrival(const question *ask)
{
    for (size_t a = 0; a < ask->cell->arrival_count; a++)
        if (judge_arrival(ask, a) == ET_CLAIM_DELIVERED)
            return true;
    return ask->reading->has_missed && !(ask->reading->missed & ~ask->before);
}

static et_sending judge_sending(const question *ask)
{
    const et_leg_sending *sent = ask->sent;
    if (sent->is_copy)
        return ET_SENDING_COPY;
    if (is_probe(sent->packet))
        return ET_SENDING_UNKNOWN;
    for (size_t i = 0; i < ask->cell->sending_count; i++)
        if (ask->before & et_sending_bit(i) && !is_unsure_of(ask, ask->cell->sendings[i]))
            return ET_SENDING_REPEAT;
    if (ask->before || sent->order == ET_ORDER_DISPLACED)
        return ET_SENDING_UNKNOWN;
    if (follows_arrival(ask))
        return ET_SENDING_REPEAT;
    if (ask->cell->range.start < sent->sent_before)
        return sent->order == ET_ORDER_IN_TURN ? ET_SENDING_REPEAT : ET_SENDING_UNKNOWN;
    /* If higher bytes had arrived, the near capture may lack the original. */
    return ask->cell->range.start < sent->arrived_before ? ET_SENDING_UNKNOWN : ET_SENDING_FIRST;
}

static et_claim weaken(et_claim claim)
{
    return claim == ET_CLAIM_DELIVERED ? ET_CLAIM_LIKELY_DELIVERED
                                       : et_claim_least(claim, ET_CLAIM_LIKELY_LOST);
}

static void record(et_history *history, et_sending sending, et_claim earlier)
{
    history->kinds |= (uint8_t)(1U << sending);
    if (sending != ET_SENDING_FIRST && sending != ET_SENDING_COPY && earlier > history->earlier)
        history->earlier = (uint8_t)earlier;
}

/* Without marks, an arrival that the near capture missed would pass for one that it holds. */
static bool may_be_unseen(const et_leg *leg, const et_arrival *arrival)
{
    if (et_marks_are_telling(&leg->marks))
        return false;
    const et_trace *near = &leg->near->trace;
    const et_packet *last = &near->items[near->count - 1];
    double end = et_leg_earliest(leg, last) + leg->near_end - et_packet_seconds(last);
    return leg->near_has_drops ||
           (leg->near->ending != ET_ENDING_CLOSED && et_packet_seconds(arrival->packet) > end);
}

static void pass_to_arrivals(const question *ask, et_sending_set bit, et_sending sending,
                             et_claim earlier)
{
    for (size_t a = 0; a < ask->cell->arrival_count; a++) {
        et_arrival *arrival = ask->cell->arrivals[a];
        if (ask->reading->likeliest[a] != bit)
            continue;
        arrival->is_ambiguous |= ask->reading->possible[a] != bit;
        if (may_be_unseen(ask->leg, arrival))
            record(&arrival->history, ET_SENDING_UNKNOWN, ET_CLAIM_UNKNOWN);
        else
            record(&arrival->history, sending, earlier);
        sending = is_probe(arrival->packet) ? ET_SENDING_UNKNOWN : ET_SENDING_COPY;
    }
}

void et_history_visit(et_leg *leg, const et_leg_cell *cell)
{
    et_reading reading;
    et_reading_init(&reading, leg, cell);
    for (size_t i = 0; i < cell->sending_count; i++) {
        question ask = {.leg = leg, .cell = cell, .reading = &reading, .sent = cell->sendings[i]};
        ask.before = find_before(&ask);
        et_claim earlier = judge_earlier(&ask);
        et_sending sending = judge_sending(&ask);
        if (sending == ET_SENDING_UNKNOWN || leg->is_doubtful)
            earlier = weaken(earlier);
        record(&cell->sendings[i]->history, sending, earlier);
        pass_to_arrivals(&ask, et_sending_bit(i), sending, earlier);
    }
    for (size_t a = 0; a < cell->arrival_count; a++)
        if (!reading.possible[a])
            record(&cell->arrivals[a]->history, ET_SENDING_UNKNOWN, ET_CLAIM_UNKNOWN);
}
