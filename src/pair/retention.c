/*
 * A host throws away data that its capture has recorded: for a bad checksum, a full buffer or
 * listen queue, or for want of an out-of-order queue. The far capture may also lie a hop short of
 * it. So an earlier copy counts as kept only if an ACK reports its bytes before the retransmission
 * can have, and as discarded if an ACK that had time to report them does not.
 */
#include "retention.h"

#include "eifeltrace/base/sort.h"

#include <math.h>

#define PROMPT_SECONDS 1e-3   /* a host answers within this, unless it delays the ACK */
#define LONGEST_ACK_DELAY 0.5 /* RFC 1122, section 4.2.3.2 */

static int compare_acks(const void *a, const void *b)
{
    return ET_COMPARE(((const et_leg_ack *)a)->packet, ((const et_leg_ack *)b)->packet);
}

static size_t count_acks_before(const et_leg *leg, const et_packet *packet)
{
    return ET_RANK(&leg->receiver.acks, &(et_leg_ack){.packet = packet}, compare_acks);
}

static double seconds_between(const et_packet *earlier, const et_packet *later)
{
    return et_packet_seconds(later) - et_packet_seconds(earlier);
}

static void note_report(et_leg *leg, const et_leg_cell *cell)
{
    const et_packet *report = cell->receipts.far;
    if (!report || cell->arrival_count == 0 || report < cell->arrivals[0]->packet)
        return;
    et_leg_receiver *receiver = &leg->receiver;
    const et_arrival *arrival = cell->arrivals[0];
    receiver->rtt = fmin(receiver->rtt, fmax(0, seconds_between(arrival->packet, report)));
    size_t at = count_acks_before(leg, report);
    if (at == receiver->acks.count)
        return;
    /* The cells come in order, so the highest stands. */
    if (cell->arrival_count == 1 || cell->arrivals[1]->packet > report)
        receiver->acks.items[count_acks_before(leg, arrival->packet)].kept_end = cell->range.end;
    et_leg_ack *ack = &receiver->acks.items[at];
    if (!ack->newest || ack->newest < arrival)
        ack->newest = arrival;
}

/* The arrivals of a cell, as they bear on one sending. */
typedef struct {
    const et_leg *leg;
    const et_leg_cell *cell;
    const et_arrival *earlier; /* the last copy that left before it, and came before `rival` */
    const et_arrival *rival;   /* the first that is the sending itself or a later one, or NULL */
    const et_arrival *second_rival;
    const et_leg_sending *unseen;
} contest;

static bool is_at_receiver(const et_leg *leg)
{
    return leg->receiver.rtt <= PROMPT_SECONDS;
}

static bool is_damaged(const et_leg *leg, const et_arrival *arrival)
{
    return arrival->packet->is_damaged ||
           (arrival->packet->checksum == ET_CHECKSUM_WRONG && leg->receiver.has_right_checksums);
}

/* How long after the ACK the capture may have filed what drew it, unless that comes just before. */
static double misfiling(const et_leg *leg, const et_packet *ack)
{
    const bool is_answer = ack > leg->far->trace.items && ack[-1].from == leg->side &&
                           seconds_between(ack - 1, ack) <= PROMPT_SECONDS;
    return et_leg_disorder(leg) + (is_answer ? 0 : PROMPT_SECONDS);
}

/* Whether the ACK was sent before the rival arrived, however the capture filed the two. */
static bool precedes(const contest *at, const et_packet *ack, const et_arrival *rival)
{
    const bool is_prompt = at->leg->disorder == 0 && at->earlier->packet < ack &&
                           seconds_between(at->earlier->packet, ack) <= PROMPT_SECONDS;
    if (rival && (rival->packet < ack ||
                  (!is_prompt && seconds_between(ack, rival->packet) <= misfiling(at->leg, ack))))
        return false;
    return is_prompt || !at->unseen ||
           et_packet_seconds(ack) + at->leg->disorder < at->unseen->earliest;
}

static bool is_reported(const contest *at)
{
    const et_receipts *receipts = &at->cell->receipts;
    if (receipts->far)
        return precedes(at, receipts->far, at->rival);
    return receipts->near &&
           (!at->unseen ||
            seconds_between(receipts->near, at->unseen->packet) > et_leg_disorder(at->leg)) &&
           (!at->rival ||
            et_leg_latest(at->leg, receipts->near) < et_packet_seconds(at->rival->packet));
}

/* A D-SACK takes two copies, and only one of them can be the first rival. */
static bool is_reported_twice(const contest *at)
{
    const et_receipts *receipts = &at->cell->receipts;
    if (receipts->far_dsack)
        return precedes(at, receipts->far_dsack, at->second_rival);
    return receipts->near_dsack && !at->second_rival && !at->unseen;
}

/*
 * Without SACK, a copy above a hole draws only a duplicate ACK. A receiver that kept higher bytes
 * while that hole was open had room for these, unless it is one that throws data away.
 */
static bool is_queued_above_hole(const contest *at)
{
    const et_leg_receiver *receiver = &at->leg->receiver;
    size_t next = count_acks_before(at->leg, at->earlier->packet);
    if (!is_at_receiver(at->leg) || at->leg->far_has_drops || receiver->discards ||
        next == receiver->acks.count)
        return false;
    const et_leg_ack *drawn = &receiver->acks.items[next];
    return drawn->packet == at->earlier->packet + 1 && drawn->packet->sack_count == 0 &&
           drawn->packet->ack < at->cell->range.start && drawn->kept_end >= at->cell->range.end;
}

/* The first ACK of the bytes echoes a TSval from before the rival. */
static bool has_older_echo(const contest *at)
{
    const et_packet *report = at->cell->receipts.far;
    return report && at->rival && report->tsecr != 0 && report->has_timestamps &&
           at->rival->packet->has_timestamps &&
           et_serial_before(report->tsecr, at->rival->packet->tsval);
}

/* The receiver had taken a newer TSval by then (RFC 7323, section 5.3), so it was overtaken. */
static bool fails_paws(const contest *at)
{
    const et_packet *arrived = at->earlier->packet;
    size_t count = count_acks_before(at->leg, arrived);
    const et_packet *last = count > 0 ? at->leg->receiver.acks.items[count - 1].packet : NULL;
    return last && last->has_timestamps && arrived->has_timestamps &&
           et_serial_before(arrived->tsval, last->tsecr);
}

/* By the last ACK that does not report the bytes, or by the silence after their arrival. */
static bool is_shown_missing(const contest *at)
{
    const et_leg_receiver *receiver = &at->leg->receiver;
    const et_packet *arrived = at->earlier->packet, *report = at->cell->receipts.far;
    size_t count = report ? count_acks_before(at->leg, report) : receiver->acks.count;
    const et_leg_ack *last = count > 0 ? &receiver->acks.items[count - 1] : NULL;
    bool is_next = last ? last->packet->ack >= at->cell->range.start : arrived->flags & ET_TCP_SYN;
    if (last && last->newest && last->newest >= at->earlier &&
        (is_next || last->packet->sack_count > 0))
        return true;
    if (!is_next || (last && !is_at_receiver(at->leg)))
        return false;
    if (last && seconds_between(arrived, last->packet) > PROMPT_SECONDS)
        return true;
    return at->rival && (receiver->sends_dsacks ||
                         seconds_between(arrived, at->rival->packet) > LONGEST_ACK_DELAY);
}

/* `claim` is how sure it is that an earlier copy arrived. */
static et_claim judge_kept(const contest *at, et_claim claim)
{
    const et_receipts *receipts = &at->cell->receipts;
    if (receipts->reneging && at->earlier->packet < receipts->reneging)
        return ET_CLAIM_DISCARDED;
    if (is_reported(at))
        return at->leg->receiver.has_reneged ? ET_CLAIM_LIKELY_DELIVERED : claim;
    if (is_reported_twice(at))
        return is_at_receiver(at->leg) && receipts->far_dsack ? claim : ET_CLAIM_LIKELY_DELIVERED;
    if (is_damaged(at->leg, at->earlier))
        return ET_CLAIM_DISCARDED;
    if (is_queued_above_hole(at) && !fails_paws(at) && !is_shown_missing(at))
        return claim;
    bool is_short_of_receiver = isfinite(at->leg->receiver.rtt) && !is_at_receiver(at->leg);
    if (!is_short_of_receiver && (has_older_echo(at) || fails_paws(at)))
        return ET_CLAIM_LIKELY_DELIVERED;
    if (is_shown_missing(at))
        return ET_CLAIM_DISCARDED;
    return is_short_of_receiver ? ET_CLAIM_UNKNOWN : ET_CLAIM_LIKELY_DELIVERED;
}

/*
 * An original that its retransmission overtook counts as arrived, even if PAWS rejects it. That is
 * sure if it drew an ACK, from a receiver that held its bytes by then.
 */
static et_claim judge_overtaken(const contest *at, const et_arrival *arrival, et_claim claim)
{
    const et_leg_receiver *receiver = &at->leg->receiver;
    if (is_damaged(at->leg, arrival))
        return ET_CLAIM_DISCARDED;
    const size_t next = count_acks_before(at->leg, arrival->packet);
    const et_packet *drawn = next < receiver->acks.count ? receiver->acks.items[next].packet : NULL;
    const et_packet *report = at->cell->receipts.far;
    const bool is_sure = is_at_receiver(at->leg) && drawn && report && report <= drawn &&
                         seconds_between(arrival->packet, drawn) <= PROMPT_SECONDS &&
                         !at->cell->receipts.reneging;
    return is_sure ? claim : ET_CLAIM_LIKELY_DELIVERED;
}

/* Arrivals whose claim is weaker than `weakest` count as rivals. */
static et_claim judge_contest(contest at, const et_claim *claims, et_claim weakest)
{
    et_claim rest = ET_CLAIM_LOST;
    for (size_t a = 0; a < at.cell->arrival_count; a++) {
        const et_arrival *arrival = at.cell->arrivals[a];
        if (claims[a] > weakest) {
            rest = et_claim_least(rest, claims[a]);
            if (!at.second_rival)
                *(at.rival ? &at.second_rival : &at.rival) = arrival;
        } else if (at.rival) {
            rest = et_claim_least(rest, judge_overtaken(&at, arrival, weakest));
        } else {
            at.earlier = arrival;
        }
    }
    return at.earlier ? et_claim_least(rest, judge_kept(&at, weakest)) : rest;
}

/* The copy that is shown kept must be one that surely left before. */
et_claim et_retention_judge(const et_leg *leg, const et_leg_cell *cell, const et_claim *claims,
                            const et_leg_sending *unseen)
{
    const contest at = {.leg = leg, .cell = cell, .unseen = unseen};
    const et_claim likely = judge_contest(at, claims, ET_CLAIM_LIKELY_DELIVERED);
    return likely == ET_CLAIM_LIKELY_DELIVERED ? judge_contest(at, claims, ET_CLAIM_DELIVERED)
                                               : likely;
}

static void note_discard(et_leg *leg, const et_leg_cell *cell)
{
    if (cell->arrival_count < 2)
        return;
    const contest at = {leg, cell, .earlier = cell->arrivals[0], .rival = cell->arrivals[1]};
    leg->receiver.discards |=
        !is_reported(&at) && !is_reported_twice(&at) && !fails_paws(&at) && is_shown_missing(&at);
}

bool et_retention_survey(et_leg *leg, const et_cells *cells)
{
    et_leg_receiver *receiver = &leg->receiver;
    for (size_t i = 0; i < leg->far->trace.count; i++) {
        const et_packet *packet = &leg->far->trace.items[i];
        if (!et_leg_is_ack(leg, packet))
            continue;
        et_leg_ack *ack = ET_ARRAY_PUSH(&receiver->acks);
        if (!ack)
            return false;
        *ack = (et_leg_ack){.packet = packet, .kept_end = INT64_MIN};
        receiver->sends_dsacks |= packet->has_dsack;
    }
    size_t right = 0;
    for (size_t i = 0; i < leg->arrivals.count; i++)
        right += leg->arrivals.items[i].packet->checksum == ET_CHECKSUM_RIGHT;
    receiver->has_right_checksums = 2 * right > leg->arrivals.count;
    receiver->rtt = INFINITY;
    et_cells_visit(cells, leg, note_report);
    for (size_t i = 1; i < receiver->acks.count; i++) {
        et_leg_ack *ack = &receiver->acks.items[i];
        if (ack[-1].newest && (!ack->newest || ack->newest < ack[-1].newest))
            ack->newest = ack[-1].newest;
    }
    for (size_t i = receiver->acks.count; i-- > 1;) {
        et_leg_ack *ack = &receiver->acks.items[i];
        if (ack[-1].packet->ack == ack->packet->ack)
            ack[-1].kept_end = et_max(ack[-1].kept_end, ack->kept_end);
    }
    receiver->discards = receiver->has_reneged;
    et_cells_visit(cells, leg, note_discard);
    return true;
}
