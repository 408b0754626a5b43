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
    for (size_t i = 0; i < ask->cell->sending_count; i++)
        if (!(others & et_sending_bit(i)) &&
            (ask->leg->far_has_drops || ask->cell->sendings[i]->absence != ET_CLAIM_LOST))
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

/* Had it arrived within a gap of the capture, an ACK would most likely have preceded its resend. */
static et_claim weigh_absence(const et_leg_cell *cell, const et_leg_sending *sent)
{
    const bool is_reported_late = cell->receipts.far && cell->arrival_count > 0 &&
                                  cell->receipts.far > cell->arrivals[0]->packet;
    return sent->is_in_gap && is_reported_late ? ET_CLAIM_LIKELY_LOST : sent->absence;
}

static et_claim judge_earlier(const question *ask)
{
    const et_reading *reading = ask->reading;
    if (reading->has_missed && !(reading->missed & ~ask->before))
        return ask->cell->receipts.reneging     ? ET_CLAIM_DISCARDED
               : ask->leg->receiver.has_reneged ? ET_CLAIM_LIKELY_DELIVERED
                                                : ET_CLAIM_DELIVERED;
    et_claim claim = judge_arrivals(ask);
    if (reading->has_missed || reading->has_missed_repeat)
        claim = et_claim_least(claim, ET_CLAIM_UNKNOWN);
    for (size_t i = 0; i < ask->cell->sending_count; i++)
        if (ask->before & et_sending_bit(i))
            claim = et_claim_least(claim, weigh_absence(ask->cell, ask->cell->sendings[i]));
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
    return packet->role == ET_ROLE_WINDOW_PROBE;
}

/* No timer is so quick, so a real resend needs an ACK to prompt it. */
static bool is_unprompted(const et_packet *earlier, const et_packet *packet)
{
    const ptrdiff_t longest_burst = 256;
    if (packet < earlier || packet - earlier > longest_burst ||
        packet->time - earlier->time >= ET_MILLISECOND)
        return packet < earlier;
    for (const et_packet *between = earlier; between < packet; between++)
        if (between->from != packet->from)
            return false;
    return true;
}

/* Whether `earlier` could be no original of it, but a probe, a twin or its retransmission. */
static bool is_unsure_of(const question *ask, const et_leg_sending *earlier)
{
    const int order = et_leg_compare_marks(ask->leg, ask->sent->packet, earlier->packet);
    return is_probe(earlier->packet) || order < 0 ||
           (order == 0 && is_unprompted(earlier->packet, ask->sent->packet));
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

static et_previous judge_previous(const question *ask)
{
    const et_leg *leg = ask->leg;
    size_t last = ask->cell->sending_count;
    while (last > 0 && !(ask->before & et_sending_bit(last - 1)))
        last--;
    if (last == 0) {
        const bool was_watching = leg->near->has_syn[leg->side] ||
                                  ask->cell->range.start > leg->sendings.items[0].packet->seq;
        return was_watching && !leg->near_has_drops ? ET_PREVIOUS_UNSEEN : ET_PREVIOUS_UNKNOWN;
    }
    for (size_t a = 0; a < ask->cell->arrival_count; a++)
        if (ask->reading->likeliest[a] == et_sending_bit(last - 1))
            return ET_PREVIOUS_ARRIVED;
    return ask->cell->sendings[last - 1]->absence > ET_CLAIM_UNKNOWN ? ET_PREVIOUS_LOST
                                                                     : ET_PREVIOUS_UNKNOWN;
}

/* What one cell says of a frame. */
typedef struct {
    et_sending sending;
    et_claim earlier;
    et_previous previous;
} answer;

static const answer no_answer = {ET_SENDING_UNKNOWN, ET_CLAIM_UNKNOWN, ET_PREVIOUS_UNKNOWN};

static void record(et_segment_history *history, answer found)
{
    history->kinds |= (uint8_t)(1U << found.sending);
    if (found.sending == ET_SENDING_FIRST || found.sending == ET_SENDING_COPY ||
        found.earlier <= history->earlier)
        return;
    history->earlier = (uint8_t)found.earlier;
    history->previous = (uint8_t)found.previous;
}

/* Without marks, an arrival that the near capture missed would pass for one that it holds. */
static bool may_be_unseen(const et_leg *leg, const et_arrival *arrival)
{
    if (et_marks_are_telling(&leg->marks))
        return false;
    const et_trace *near = &leg->near->trace;
    const et_packet *last = &near->items[near->count - 1];
    double end = et_leg_earliest(leg, last) + et_time_seconds(leg->near->watched_until) -
                 et_packet_seconds(last);
    return leg->near_has_drops ||
           (leg->near->ending != ET_ENDING_CLOSED && et_packet_seconds(arrival->packet) > end);
}

/*
 * So it is where the near capture drops packets, or lacks this one's original. And a frame that
 * bears the marks of no sending only may have been merged from them.
 */
static bool may_be_mismatched(const question *ask)
{
    const et_leg *leg = ask->leg;
    for (size_t a = 0; a < ask->cell->arrival_count; a++)
        if (ask->reading->is_guessed[a])
            return true;
    return !et_marks_are_telling(&leg->marks) && ask->cell->arrival_count > 0 &&
           (leg->near_has_drops || !ask->before);
}

/* Where packets go astray before the near capture, its order is not that of sending. */
static bool may_be_original(const question *ask)
{
    if (!ask->leg->near_has_holes)
        return false;
    for (size_t i = 0; i < ask->cell->sending_count; i++)
        if (ask->before & et_sending_bit(i) &&
            et_leg_compare_marks(ask->leg, ask->sent->packet, ask->cell->sendings[i]->packet) == 0)
            return true;
    return false;
}

static void pass_to_arrivals(const question *ask, et_sending_set bit, answer found)
{
    for (size_t a = 0; a < ask->cell->arrival_count; a++) {
        et_arrival *arrival = ask->cell->arrivals[a];
        if (ask->reading->likeliest[a] != bit)
            continue;
        arrival->is_ambiguous |= ask->reading->possible[a] != bit;
        record(&arrival->history, may_be_unseen(ask->leg, arrival) ? no_answer : found);
        found.sending = is_probe(arrival->packet) ? ET_SENDING_UNKNOWN : ET_SENDING_COPY;
    }
}

void et_history_visit(et_leg *leg, const et_leg_cell *cell)
{
    et_reading reading;
    et_reading_init(&reading, leg, cell);
    for (size_t i = 0; i < cell->sending_count; i++) {
        question ask = {.leg = leg, .cell = cell, .reading = &reading, .sent = cell->sendings[i]};
        ask.before = find_before(&ask);
        answer found = {.sending = judge_sending(&ask)};
        if (found.sending != ET_SENDING_FIRST) {
            found.earlier = judge_earlier(&ask);
            found.previous = judge_previous(&ask);
        }
        if (found.sending == ET_SENDING_UNKNOWN || leg->is_doubtful || may_be_mismatched(&ask) ||
            may_be_original(&ask))
            found.earlier = weaken(found.earlier);
        record(&cell->sendings[i]->history, found);
        pass_to_arrivals(&ask, et_sending_bit(i), found);
    }
    for (size_t a = 0; a < cell->arrival_count; a++)
        if (!reading.possible[a])
            record(&cell->arrivals[a]->history, no_answer);
}
