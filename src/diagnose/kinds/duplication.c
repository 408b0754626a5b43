/* The path copied segments or ACKs, and the duplicate ACKs that followed looked like a loss. */
#include "kinds.h"

void et_duplication_describe(const et_ticket *ticket)
{
    et_ticket_open(ticket, "Duplication");
    et_ticket_say(ticket, " Packets arrived twice, and the duplicate ACKs were taken for a loss.");
    et_ticket_advise(
        ticket,
        "Look for a bridging loop, flooding or a redundant link between %s and %s. With "
        "SACK, a sender ignores such ACKs.",
        ticket->sender.text, ticket->receiver.text);
}
