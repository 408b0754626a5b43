/*
 * A queue drops when it is full, and a full queue delays. So the RTT at each loss is well above its
 * least, and about as high as it ever gets. Other loss strikes at any depth of the queue. It also
 * stays full until the sender reacts, so one recovery often has several holes.
 */
#include "kinds.h"

enum {
    LEAST_EVENTS = 3,
    /* Slow start overruns a queue just once, but then every other segment finds it full. */
    OVERRUN_HOLES = 5,
};

bool et_congestion_explains(const int64_t *tallies)
{
    const int64_t swollen = tallies[ET_TALLY_SWOLLEN_EVENTS];
    const int64_t timed = tallies[ET_TALLY_TIMED_EVENTS];
    if (swollen >= LEAST_EVENTS)
        return et_losses_strike_once(tallies) ? (double)swollen > 0.85 * (double)timed
                                              : (double)swollen > 0.6 * (double)timed + 0.7;
    return swollen && swollen == tallies[ET_TALLY_LOSS_EVENTS] &&
           tallies[ET_TALLY_LOST_RUNS] / swollen >= OVERRUN_HOLES &&
           tallies[ET_TALLY_SWOLLEN_RTT_SUM] / swollen / 3 >= tallies[ET_TALLY_LEAST_RTT] / 2;
}

void et_congestion_describe(const et_ticket *ticket)
{
    const int64_t *tallies = ticket->tallies;
    et_ticket_open(ticket, "Congestion");
    if (tallies[ET_TALLY_SWOLLEN_EVENTS] == tallies[ET_TALLY_TIMED_EVENTS])
        et_ticket_say(ticket, " A queue overflowed: before each loss the RTT had risen");
    else
        et_ticket_say(ticket, " A queue overflowed: before %s of %s losses the RTT had risen",
                      et_ticket_count(ticket, ET_TALLY_SWOLLEN_EVENTS).text,
                      et_ticket_count(ticket, ET_TALLY_TIMED_EVENTS).text);
    if (ticket->total->is_same[0] && ticket->total->is_same[1])
        et_ticket_say(ticket, ", from %s to about %s",
                      et_text_duration(tallies[ET_TALLY_LEAST_RTT]).text,
                      et_text_duration(tallies[ET_TALLY_SWOLLEN_RTT_SUM] /
                                       et_max(1, tallies[ET_TALLY_SWOLLEN_EVENTS]))
                          .text);
    et_ticket_say(ticket, ".");
    et_ticket_say_where(ticket);
    et_ticket_advise(ticket,
                     "Find the link with output drops %s. A bulk transfer fills any link; if that "
                     "hurts, add capacity or queue management.",
                     et_ticket_place(ticket).text);
}
