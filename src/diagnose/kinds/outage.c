/*
 * In an outage nothing gets through: the receiver falls silent, and the sender's timer backs off.
 * One timeout is no outage, since a lost tail brings that about. Nor is a silence after which all
 * the data turns out to have arrived.
 */
#include "kinds.h"

#include <math.h>

enum {
    /* Bounds the comparing of stalls; a flow with more has trouble of its own. */
    MOST_COMPARED = 64
};

/* The least RTO of RFC 6298, and a coarse tick. Stacks too old for SACK may take longer. */
#define FIRST_TIMEOUT (1500 * ET_MILLISECOND)

bool et_outage_explains(const et_ack_wait *wait)
{
    const et_ack_wait_resends *resends = &wait->resends;
    const uint32_t lost = resends->genuine + wait->lost_later;
    /* If only ACKs were lost, the first copy would have come after one timeout. */
    if (wait->is_unheard && !wait->is_at_sender && !wait->may_be_backed_off &&
        resends->first.time - wait->start.time >
            (wait->has_sack ? FIRST_TIMEOUT : ET_SLOWEST_TIMER) + 3 * wait->rtt)
        return true;
    if (wait->silence < et_ack_wait_duration(wait) / 2 || (resends->spurious && !lost))
        return false;
    if (resends->spurious == resends->count && resends->last_kind == ET_TROUBLE_DELAY &&
        !wait->is_unheard)
        return false;
    /* A first timeout and a second, twice as long. */
    if (wait->silence < 2 * (wait->rtt + ET_RTO_MARGIN))
        return false;
    if (!wait->has_acks)
        return wait->is_unended && resends->silent_tries >= 4;
    if (resends->silent_tries >= 3 ||
        (resends->silent_tries == 2 && (lost > 2 || wait->is_unended)))
        return true;
    /* Upstream of the capture point the tries vanish too, and only the silence tells of them. */
    const bool is_unseen =
        resends->lost_before || (!wait->is_at_sender && (resends->spurious || !resends->count));
    const et_time backed_off = 3 * (wait->rtt + ET_RTO_MARGIN);
    return is_unseen && lost &&
           wait->silence >= backed_off + (lost + resends->spurious > 1 ? 0 : ET_SLOWEST_TIMER);
}

bool et_outage_is_chance(et_time duration, const int64_t *tallies, et_time rtt)
{
    const double lost = (double)tallies[ET_TALLY_LOST_BYTES];
    /* A try also fails if its ACK is lost. */
    const double share = fmin(1, 2 * lost / (lost + (double)tallies[ET_TALLY_PASSED_BYTES] + 1));
    /* After n failed timeouts, the one that succeeds comes 2^(n+1) - 1 RTOs after the start. */
    const double failures = log2((double)duration / (double)(rtt + ET_RTO_MARGIN) + 1) - 1;
    const double events = (double)tallies[ET_TALLY_LOSS_EVENTS];
    return events >= 3 && events * pow(share, failures) > 0.01;
}

static bool meets_outage(const et_diagnosis *diagnosis, const et_stall *stall)
{
    for (size_t i = 0; i < diagnosis->stalls.count; i++) {
        const et_stall *other = &diagnosis->stalls.items[i];
        if (other->kind == ET_TROUBLE_OUTAGE &&
            other->start_time < stall->start_time + stall->duration &&
            stall->start_time < other->start_time + other->duration)
            return true;
    }
    return false;
}

bool et_outage_explains_ack_loss(const et_diagnosis *diagnosis, const et_trouble_share *share)
{
    if (!share->tallies[ET_TALLY_STALLS] || share->tallies[ET_TALLY_STALLS] > MOST_COMPARED)
        return false;
    for (size_t i = 0; i < diagnosis->stalls.count; i++) {
        const et_stall *stall = &diagnosis->stalls.items[i];
        if (stall->kind == share->kind && stall->from == share->from &&
            !meets_outage(diagnosis, stall))
            return false;
    }
    return true;
}

void et_outage_describe(const et_ticket *ticket)
{
    const int64_t *tallies = ticket->tallies;
    et_ticket_open(ticket, "Outage");
    et_ticket_say(ticket, " No ACK of new data was seen while the timer backed off");
    if (tallies[ET_TALLY_UNENDED] == tallies[ET_TALLY_STALLS])
        et_ticket_say(ticket, ", and the capture shows no recovery");
    else if (tallies[ET_TALLY_UNENDED])
        et_ticket_say(ticket, "; %s of the stalls never ended",
                      et_ticket_count(ticket, ET_TALLY_UNENDED).text);
    et_ticket_say(ticket, tallies[ET_TALLY_UNREACHABLE] ? ". ICMP said it was unreachable." : ".");
    et_ticket_say_where(ticket);
    et_ticket_advise(ticket,
                     "Look for a link or route change at that time %s, a host that went down, or a "
                     "firewall or NAT that forgot the connection.",
                     et_ticket_place(ticket).text);
}
