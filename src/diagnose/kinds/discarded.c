/*
 * An end host threw the data away, and the network is innocent. Either the receiver showed it, as
 * by reneging, or the capture is at a host and the loss is on that host's side of it.
 */
#include "kinds.h"

bool et_discarded_explains(const et_judgement *judgement, const et_direction *direction)
{
    if (judgement->verdict != ET_VERDICT_GENUINE)
        return false;
    if (judgement->was_discarded)
        return true;
    /* One round trip is too little to place the capture by. */
    return direction->rtt.samples > 1 &&
           ((judgement->lost == ET_LOST_BEFORE && direction->vantage == ET_VANTAGE_SENDER) ||
            (judgement->lost == ET_LOST_AFTER && direction->vantage == ET_VANTAGE_RECEIVER));
}

void et_discarded_describe(const et_ticket *ticket)
{
    et_ticket_open(ticket, "Discarded by a host");
    if (ticket->tallies[ET_TALLY_LOST_BEFORE] > ticket->tallies[ET_TALLY_RETRANSMISSIONS] / 2) {
        et_ticket_say(ticket,
                      " The data never passed the capture point at %s, so it was dropped "
                      "in that host or right next to it.",
                      ticket->sender.text);
        et_ticket_advise(ticket,
                         "On %s, read the drops of the queue (tc -s qdisc), the interface "
                         "and the firewall.",
                         ticket->sender.text);
        return;
    }
    et_ticket_say(ticket, " The data got as far as %s, whose TCP did not keep it.",
                  ticket->receiver.text);
    et_ticket_advise(ticket,
                     "On %s, look for checksum errors, full socket buffers or listen queues "
                     "(nstat), and firewall drops.",
                     ticket->receiver.text);
}
