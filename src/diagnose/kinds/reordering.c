/* Later segments overtook one, and their duplicate ACKs made the sender take it for lost. */
#include "kinds.h"

void et_reordering_describe(const et_ticket *ticket)
{
    const int64_t length = ticket->tallies[ET_TALLY_REORDER_LENGTH];
    et_ticket_open(ticket, "Reordering");
    et_ticket_say(ticket, " The originals were not lost, but arrived out of order");
    if (length)
        et_ticket_say(ticket, ", up to %s late", et_text_counted((uint64_t)length, "segment").text);
    et_ticket_say(ticket, ".");
    et_ticket_advise(
        ticket,
        "Look for load balancing by packet (ECMP, bonding) or link-layer retries between "
        "%s and %s.",
        ticket->sender.text, ticket->receiver.text);
}
