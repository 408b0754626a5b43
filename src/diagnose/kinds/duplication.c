/* The path copied segments or ACKs, and the duplicate ACKs that followed looked like a loss. */
#include "kinds.h"

enum {
    LEAST_COPIES = 3,
    RESENDS_A_STALL = 4,
};

/* Past the sender, a resend of data long acknowledged looks like a timeout. But that needs a wait.
 */
bool et_duplication_explains_delay(const et_flow *flow, const et_trouble_share *share, et_time rtt)
{
    const uint64_t copies = (uint64_t)flow->directions[ET_CLIENT].network_copies +
                            flow->directions[ET_SERVER].network_copies;
    return copies >= LEAST_COPIES && share->worst.duration < ET_STALL_RTTS * rtt + ET_RTO_MARGIN &&
           share->tallies[ET_TALLY_RETRANSMISSIONS] >
               RESENDS_A_STALL * share->tallies[ET_TALLY_STALLS];
}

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
