/*
 * A receiver holds back the ACK of a lone segment, for up to 500 ms. A sender whose timer is
 * shorter resends it, and the copy draws the ACK at once. One such case looks like a lost ACK. What
 * tells them apart is that it happens to most lone segments.
 */
#include "kinds.h"

bool et_delayed_ack_may_explain(et_trouble kind, const et_direction *direction, et_time timer)
{
    return (kind == ET_TROUBLE_DELAY || kind == ET_TROUBLE_ACK_LOSS) &&
           timer - direction->rtt.min <= ET_MAX_ACK_DELAY;
}

bool et_delayed_ack_is_habit(uint32_t lone_resends, uint32_t prompt_lone_acks)
{
    return lone_resends >= 3 && lone_resends / 2 >= prompt_lone_acks;
}

void et_delayed_ack_describe(const et_ticket *ticket)
{
    et_ticket_open(ticket, "Delayed ACKs");
    et_ticket_say(ticket,
                  " Lone segments were resent after as little as %s, while %s still held back the "
                  "ACK. The path is not at fault.",
                  et_text_duration(ticket->tallies[ET_TALLY_TIMER]).text, ticket->receiver.text);
    et_ticket_advise(ticket, "Raise the least RTO on %s, or shorten the ACK delay on %s.",
                     ticket->sender.text, ticket->receiver.text);
}
