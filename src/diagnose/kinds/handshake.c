/*
 * The connection could not open at once. A resent SYN had no answer; a resent SYN-ACK shows that
 * the server listened but missed the client's ACK; a reset is a refusal.
 */
#include "kinds.h"

#include "eifeltrace/packet/endpoint.h"

void et_handshake_describe(const et_ticket *ticket)
{
    const int64_t *tallies = ticket->tallies;
    const int64_t syn_acks = tallies[ET_TALLY_SYN_ACKS];
    const int64_t refused = tallies[ET_TALLY_REFUSED];
    const et_word server = et_endpoint_text(&ticket->total->flow.endpoints[ET_SERVER]);
    et_ticket_open(ticket, "Handshake");
    if (refused)
        et_ticket_say(ticket, " A reset refused %s.",
                      et_text_counted((uint64_t)refused, "SYN").text);
    if (syn_acks)
        et_ticket_say(ticket, " The server resent %s, for want of the client's ACK.",
                      et_text_counted((uint64_t)syn_acks, "SYN-ACK").text);
    else if (!refused && tallies[ET_TALLY_SPURIOUS] > tallies[ET_TALLY_GENUINE])
        et_ticket_say(ticket, " SYNs arrived, but their answers were lost, late, or from an older "
                              "connection on the same ports.");
    else if (tallies[ET_TALLY_RETRANSMISSIONS] > refused)
        et_ticket_say(ticket, " SYNs were resent for want of an answer.");
    if (tallies[ET_TALLY_UNREACHABLE])
        et_ticket_say(ticket, " ICMP said that the host was unreachable.");
    if (tallies[ET_TALLY_UNENDED])
        et_ticket_say(ticket, " %s never opened.",
                      et_text_counted((uint64_t)et_min(tallies[ET_TALLY_UNENDED],
                                                       (int64_t)ticket->total->flows),
                                      "connection")
                          .text);

    if (refused >= tallies[ET_TALLY_RETRANSMISSIONS])
        et_ticket_advise(ticket,
                         "Check that a service listens on %s, and that no firewall rejects it.",
                         server.text);
    else if (syn_acks)
        et_ticket_advise(ticket,
                         "Check the way back from %s to the client, and the server's listen "
                         "queue for overflows.",
                         server.text);
    else
        et_ticket_advise(ticket,
                         "Check the route and the firewalls to %s, that it is up, and its "
                         "listen queue for overflows.",
                         server.text);
}
