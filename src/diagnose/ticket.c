#include "ticket.h"

#include "tally.h"

#include "eifeltrace/packet/endpoint.h"

#include <stdarg.h>
#include <string.h>

et_ticket et_ticket_of(et_finding *finding, const et_total *total)
{
    return (et_ticket){
        .finding = finding,
        .total = total,
        .tallies = total->tallies,
        .sender = total->is_same[0] ? et_endpoint_address(et_total_host(total, 0))
                                    : et_text_word("the sender"),
        .receiver = total->is_same[1] ? et_endpoint_address(et_total_host(total, 1))
                                      : et_text_word("the receiver"),
    };
}

void et_ticket_say(const et_ticket *ticket, const char *format, ...)
{
    char *text = ticket->finding->text;
    const size_t length = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text + length, sizeof ticket->finding->text - length, format, arguments);
    va_end(arguments);
}

void et_ticket_advise(const et_ticket *ticket, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(ticket->finding->next, sizeof ticket->finding->next, format, arguments);
    va_end(arguments);
}

et_word et_ticket_count(const et_ticket *ticket, et_tally tally)
{
    return et_text_count((uint64_t)ticket->tallies[tally]);
}

static void say_flows(const et_ticket *ticket)
{
    const et_total *total = ticket->total;
    const et_word hosts[2] = {et_endpoint_address(et_total_host(total, 0)),
                              et_endpoint_address(et_total_host(total, 1))};
    et_ticket_say(ticket, "%s", et_text_counted(total->flows, "flow").text);
    if (total->is_same[0])
        et_ticket_say(ticket, " from %s", hosts[0].text);
    if (total->is_same[1])
        et_ticket_say(ticket, " to %s", hosts[1].text);
    if (total->is_same[0] || total->is_same[1])
        return;
    if (total->is_involved[0] && total->is_involved[1])
        et_ticket_say(ticket, " between %s and %s", hosts[0].text, hosts[1].text);
    else if (total->is_involved[0] || total->is_involved[1])
        et_ticket_say(ticket, " with %s", hosts[total->is_involved[1]].text);
}

static et_word time_of_day(const et_total *total)
{
    const et_word date = et_text_date(et_clock_time(total->flow.origin, total->worst.time));
    return et_text_word("%.8s UTC", date.text + strlen("2000-01-31T"));
}

static void say_worst_hosts(const et_ticket *ticket)
{
    const et_total *total = ticket->total;
    if (!total->is_involved[0] || !total->is_involved[1])
        et_ticket_say(ticket, " (%s to %s)", et_endpoint_address(et_total_host(total, 0)).text,
                      et_endpoint_address(et_total_host(total, 1)).text);
}

static void say_resent(const et_ticket *ticket)
{
    const int64_t *tallies = ticket->tallies;
    const int64_t resent = tallies[ET_TALLY_RESENT_SEGMENTS];
    et_ticket_say(ticket, " resent %s", et_text_counted((uint64_t)resent, "segment").text);
    if (tallies[ET_TALLY_SPURIOUS] == tallies[ET_TALLY_RETRANSMISSIONS])
        et_ticket_say(ticket, " needlessly");
    /* Of a handful, a share would only alarm. */
    if (tallies[ET_TALLY_SEGMENTS] >= et_max(100, resent))
        et_ticket_say(ticket, " (%s)",
                      et_text_percent((double)resent, (double)tallies[ET_TALLY_SEGMENTS]).text);
}

void et_ticket_open(const et_ticket *ticket, const char *title)
{
    const int64_t stalls = ticket->tallies[ET_TALLY_STALLS];
    const int64_t resends = ticket->tallies[ET_TALLY_RETRANSMISSIONS];
    const et_word clock = time_of_day(ticket->total);
    et_ticket_say(ticket, "%s: ", title);
    say_flows(ticket);
    if (resends)
        say_resent(ticket);
    if (stalls)
        et_ticket_say(ticket, "%s stood still for %s", resends ? " and" : "",
                      et_text_duration(ticket->finding->elapsed).text);
    if (stalls > 1)
        et_ticket_say(ticket, ". The longest of %s stalls took %s",
                      et_ticket_count(ticket, ET_TALLY_STALLS).text,
                      et_text_duration(ticket->total->worst.duration).text);
    if (stalls)
        et_ticket_say(ticket, ", from %s", clock.text);
    else if (resends > 1)
        et_ticket_say(ticket, ", at worst at %s", clock.text);
    else
        et_ticket_say(ticket, "%s at %s", resends ? "" : ",", clock.text);
    say_worst_hosts(ticket);
    et_ticket_say(ticket, ".");
}

/* The side that has nine in ten of the located losses. */
static et_lost main_side(const int64_t *tallies)
{
    const int64_t counts[ET_LOST_COUNT] = {
        [ET_LOST_BEFORE] = tallies[ET_TALLY_LOST_BEFORE],
        [ET_LOST_BETWEEN] = tallies[ET_TALLY_LOST_BETWEEN],
        [ET_LOST_AFTER] = tallies[ET_TALLY_LOST_AFTER],
    };
    const int64_t all =
        et_sum(et_sum(counts[ET_LOST_BEFORE], counts[ET_LOST_BETWEEN]), counts[ET_LOST_AFTER]);
    for (et_lost side = ET_LOST_BEFORE; side < ET_LOST_COUNT; side++)
        if (counts[side] && counts[side] >= all - all / 10)
            return side;
    return ET_LOST_UNKNOWN;
}

void et_ticket_say_where(const et_ticket *ticket)
{
    const int64_t *tallies = ticket->tallies;
    const et_lost side = main_side(tallies);
    if (side == ET_LOST_BEFORE)
        et_ticket_say(ticket, " The data vanished before the capture point%s.",
                      tallies[ET_TALLY_AWAY_FROM_RECEIVER] ? "" : ", which is at the receiver");
    else if (side == ET_LOST_AFTER)
        et_ticket_say(ticket, " The data vanished after the capture point%s.",
                      tallies[ET_TALLY_AWAY_FROM_SENDER] ? "" : ", which is at the sender");
    else if (side == ET_LOST_BETWEEN)
        et_ticket_say(ticket, " The data vanished between the two capture points.");
    else if (tallies[ET_TALLY_LOST_BETWEEN])
        et_ticket_say(ticket,
                      " Of the losses, %s fell before the capture points, %s between, %s after.",
                      et_ticket_count(ticket, ET_TALLY_LOST_BEFORE).text,
                      et_ticket_count(ticket, ET_TALLY_LOST_BETWEEN).text,
                      et_ticket_count(ticket, ET_TALLY_LOST_AFTER).text);
    else if (tallies[ET_TALLY_LOST_BEFORE])
        et_ticket_say(ticket, " Of the losses, %s fell before the capture point and %s after it.",
                      et_ticket_count(ticket, ET_TALLY_LOST_BEFORE).text,
                      et_ticket_count(ticket, ET_TALLY_LOST_AFTER).text);
}

et_stretch_of_path et_ticket_place(const et_ticket *ticket)
{
    const et_lost side = main_side(ticket->tallies);
    const bool is_before = side == ET_LOST_BEFORE && ticket->tallies[ET_TALLY_AWAY_FROM_RECEIVER];
    const bool is_after = side == ET_LOST_AFTER && ticket->tallies[ET_TALLY_AWAY_FROM_SENDER];
    et_stretch_of_path place = {"between the two capture points"};
    if (side != ET_LOST_BETWEEN)
        (void)snprintf(place.text, sizeof place.text, "between %s and %s",
                       is_after ? "the capture point" : ticket->sender.text,
                       is_before ? "the capture point" : ticket->receiver.text);
    return place;
}
