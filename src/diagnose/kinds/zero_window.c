/* The receiving application stopped reading, so its buffer filled and the window closed. */
#include "kinds.h"

#include "eifeltrace/packet/endpoint.h"

void et_zero_window_describe(const et_ticket *ticket)
{
    const bool is_unended = ticket->tallies[ET_TALLY_UNENDED] == ticket->tallies[ET_TALLY_STALLS];
    et_ticket_open(ticket, "Zero window");
    et_ticket_say(ticket,
                  " The application on %s stopped reading, and the receive window closed%s.",
                  ticket->receiver.text, is_unended ? " and was not seen to reopen" : "");
    et_ticket_say(ticket, " The path is not at fault.");
    et_ticket_advise(ticket,
                     "Find what the process at %s was waiting for: disk, CPU, a lock or a "
                     "peer of its own.",
                     et_endpoint_text(et_total_host(ticket->total, 1)).text);
}
