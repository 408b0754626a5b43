/*
 * Data or ACKs were held up, and then arrived. If that outlasts the sender's timer, it resends
 * needlessly; else it only stalls.
 */
#include "kinds.h"

void et_delay_describe(const et_ticket *ticket)
{
    et_ticket_open(ticket, "Delay");
    et_ticket_say(ticket, " The data or its ACKs were late, not lost.");
    if (ticket->tallies[ET_TALLY_STALLS])
        et_ticket_advise(ticket,
                         "Look for what held packets at that time: radio retries or a handover, a "
                         "deep queue, or a pause of %s or its virtual machine.",
                         ticket->receiver.text);
    else
        et_ticket_advise(ticket, "Look for jitter on the path. `eifeltrace timers` shows whether "
                                 "another timer would have waited long enough.");
}
