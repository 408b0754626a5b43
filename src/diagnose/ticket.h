/* The sentences of a finding, and the phrases that all kinds share. */
#ifndef EIFELTRACE_DIAGNOSE_TICKET_H
#define EIFELTRACE_DIAGNOSE_TICKET_H

#include "total.h"

#include "eifeltrace/base/text.h"

typedef struct {
    et_finding *finding;
    const et_total *total;
    const int64_t *tallies;
    et_word sender; /* the address if all flows have it, else "the sender" */
    et_word receiver;
} et_ticket;

/* A time after an origin, held within 0..ET_TIME_MAX whatever the two are. */
static inline et_time et_clock_time(et_time origin, et_time time)
{
    origin = et_max(0, et_min(origin, ET_TIME_MAX));
    return origin + et_max(-origin, et_min(time, ET_TIME_MAX - origin));
}

et_ticket et_ticket_of(et_finding *finding, const et_total *total);

/* Appends to the finding's text. */
void et_ticket_say(const et_ticket *ticket, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Sets the finding's next step. */
void et_ticket_advise(const et_ticket *ticket, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* "Outage: 9 flows to 192.0.2.9 stood still for 8.8 s from 08:36:02 UTC, and resent 40 segments."
 */
void et_ticket_open(const et_ticket *ticket, const char *title);

/* On which side of the capture point the data vanished, if that is known. */
void et_ticket_say_where(const et_ticket *ticket);

/* The part of the path to search: "between the capture point and 192.0.2.9". */
typedef struct {
    char text[160];
} et_stretch_of_path;

et_stretch_of_path et_ticket_place(const et_ticket *ticket);

et_word et_ticket_count(const et_ticket *ticket, et_tally tally);

#endif
