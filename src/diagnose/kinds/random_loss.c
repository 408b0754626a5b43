/*
 * A bad link drops packets, singly or in bursts, whatever the load. So most losses find the queue
 * short of full, and the data between them varies widely. A queue too small to show in the RTT
 * differs in that: it overflows each time the sender has grown to the same window.
 */
#include "kinds.h"

enum {
    LEAST_EVENTS = 8,
    /* Fewer will do if two of them found the queue empty. */
    LEAST_WITH_FLAT = 5,
};

bool et_random_loss_explains(const int64_t *tallies)
{
    const int64_t timed = tallies[ET_TALLY_TIMED_EVENTS];
    const int64_t flat = tallies[ET_TALLY_FLAT_EVENTS];
    /* A flow that its window limits keeps a queue at one depth, which passes for full. */
    const bool is_seldom_full = tallies[ET_TALLY_SWOLLEN_EVENTS] <= timed / 2;
    const bool ignores_queue = et_losses_strike_once(tallies)
                                   ? is_seldom_full || (flat >= 2 && flat > timed / 10)
                                   : is_seldom_full && flat >= timed / 6;
    return timed >= (flat >= 2 ? LEAST_WITH_FLAT : LEAST_EVENTS) && ignores_queue &&
           tallies[ET_TALLY_REGULAR_EVENTS] < tallies[ET_TALLY_LOSS_EVENTS] / 2;
}

void et_random_loss_describe(const et_ticket *ticket)
{
    et_ticket_open(ticket, "Random loss");
    et_ticket_say(ticket, " Loss struck %s times, and followed neither the load nor the RTT.",
                  et_ticket_count(ticket, ET_TALLY_LOSS_EVENTS).text);
    et_ticket_say_where(ticket);
    et_ticket_advise(ticket,
                     "Look for a bad link %s: CRC errors, a duplex mismatch, weak radio. Bursts of "
                     "other traffic in a small buffer look the same.",
                     et_ticket_place(ticket).text);
}
