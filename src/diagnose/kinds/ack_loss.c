/* The data arrived, but so many ACKs were lost that the sender's timer ran out. */
#include "kinds.h"

/* No queue holds a packet for so long, so ACKs that passed and were not heard were lost. */
#define LONGEST_HOLD (30 * ET_SECOND)

bool et_ack_loss_explains(const et_ack_wait *wait)
{
    return wait->is_unheard && wait->resends.last.time - wait->start.time > LONGEST_HOLD;
}

void et_ack_loss_describe(const et_ticket *ticket)
{
    et_ticket_open(ticket, "ACK loss");
    et_ticket_say(ticket, " The data had arrived, but its ACKs did not reach %s.",
                  ticket->sender.text);
    et_ticket_advise(ticket, "Look at the way back, from %s to %s, which may take another route.",
                     ticket->receiver.text, ticket->sender.text);
}
