/* Data was lost, or resent without an answer, and the capture shows no pattern. We do not guess. */
#include "kinds.h"

void et_loss_describe(const et_ticket *ticket)
{
    et_ticket_open(ticket, "Loss");
    if (!ticket->tallies[ET_TALLY_GENUINE]) {
        et_ticket_say(ticket,
                      " The capture does not show whether the data or its ACKs went missing.");
        et_ticket_advise(ticket, "Capture both directions, at both ends if you can, and pass the "
                                 "receiver's file with --receiver.");
        return;
    }
    if (ticket->tallies[ET_TALLY_RETRANSMISSIONS] > 1)
        et_ticket_say(ticket, " The capture shows no pattern that names a cause.");
    et_ticket_say_where(ticket);
    et_ticket_advise(ticket, "Read the drop and error counters %s, or capture a longer transfer.",
                     et_ticket_place(ticket).text);
}
