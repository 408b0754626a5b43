/*
 * A sender resends in reaction to an ACK, at once or after RACK's short wait, or after a silence,
 * when a timer expires. The retransmission timer resends the oldest segment and then doubles. The
 * probe timer resends the newest, once (RFC 8985).
 */
#include "steps.h"

/* Timers fire on the ticks of the sender's clock, and a paced sender holds a packet back. */
#define TIMER_TICK (12 * ET_MILLISECOND)

typedef struct {
    const et_stream *stream;
    const et_retransmission *resend;
    const et_send *send;
    const et_send *previous; /* the last transmission of its first byte, or NULL */
    const et_send *next;
    const et_ack *ack; /* the last that the sender had, or NULL */
    bool is_oldest;
} moment;

/* Since the packet before it. Away from the sender, a resend may have queued behind those. */
static et_time silence(const moment *self)
{
    const et_send *send = self->send;
    return send > self->stream->sends.items ? send->time - send[-1].time : ET_TIME_MAX;
}

static et_time since(const moment *self, const et_ack *ack)
{
    const et_stream *stream = self->stream;
    const bool is_near = stream->direction->vantage == ET_VANTAGE_SENDER;
    return self->send->time - ack->time - (is_near ? 0 : et_upstream(stream));
}

static bool follows(const moment *self, const et_ack *ack)
{
    const et_stream *stream = self->stream;
    const et_time least = et_least_round_trip(stream);
    /* RACK waits a quarter of the least RTT, and after D-SACKs up to a whole smoothed one. */
    et_time allowance = stream->direction->uses_sack ? least / 4 : least / 8;
    if (stream->first_dsack < (et_index)(self->resend->last_ack + 1) || stream->had_dsack)
        allowance = et_usual_rtt(stream) + et_upstream(stream);
    const bool has_queued = stream->direction->vantage != ET_VANTAGE_SENDER &&
                            silence(self) <= allowance + TIMER_TICK &&
                            self->send[-1].packet > ack->passed;
    return since(self, ack) <= allowance + TIMER_TICK || has_queued;
}

/* The last ACK that can have prompted it: one with news, or a duplicate. */
static const et_ack *last_prompt(const moment *self)
{
    const et_ack *ack = self->ack;
    for (int left = 16; left && ack > self->stream->acks.items && ack->kind != ET_ACK_NEWS &&
                        ack->dupacks == ack[-1].dupacks;
         left--)
        ack--;
    return ack;
}

/* Since the retransmission timer was last set. */
static et_time waited(const moment *self)
{
    const et_stream *stream = self->stream;
    const et_time wait =
        self->ack ? since(self, &stream->acks.items[self->ack->progress]) : ET_TIME_MAX;
    return self->previous && stream->direction->vantage == ET_VANTAGE_SENDER
               ? et_min(wait, self->send->time - self->previous->time)
               : wait;
}

static bool beats_timer(const moment *self)
{
    return waited(self) < et_max(et_least_round_trip(self->stream) * 7 / 8, ET_MILLISECOND);
}

/* With one segment outstanding, only the next wait tells: after a timeout it is twice as long. */
static bool is_probe(const moment *self)
{
    const et_direction *direction = self->stream->direction;
    if (!direction->uses_sack || self->send->range.end < self->send->top)
        return false;
    /* Each resend of a lost tail is the newest that has passed. */
    if (!self->previous && silence(self) < et_least_round_trip(self->stream) / 2)
        return false;
    if (!self->is_oldest)
        return true;
    if (!self->previous || self->previous->role == ET_ROLE_RETRANSMISSION)
        return false;
    const et_time wait = self->send->time - self->previous->time;
    if (self->next)
        return self->next->time - self->send->time < wait + wait / 2 &&
               self->next->time - self->send->time > wait / 2;
    const bool is_prompt = self->ack && direction->vantage != ET_VANTAGE_UNKNOWN &&
                           wait > et_least_round_trip(self->stream) &&
                           wait < ET_LEAST_TIMEOUT * 7 / 8;
    return is_prompt || direction->sends_probes;
}

/*
 * Past the sender's queue, for bytes that the receiver has: whether the sender's own clock shows
 * that a new ACK had only just reached it. A timer waits for longer than a round trip.
 */
static bool follows_unseen_prompt(const moment *self)
{
    const et_stream *stream = self->stream;
    const et_packet *packet = &stream->packets[self->send->packet];
    const et_seq_cell *cell = &stream->cells.items[self->send->first_cell];
    if (!packet->has_timestamps || !self->previous || self->previous > self->send || !self->ack ||
        stream->direction->vantage == ET_VANTAGE_SENDER ||
        !et_cell_was_held_before(stream, cell, self->send))
        return false;
    const et_send *first = self->send;
    while (first > self->previous && self->send - first < 16 &&
           stream->packets[first[-1].packet].tsecr == packet->tsecr)
        first--;
    if (self->send - first == 16)
        return false;
    const int64_t wait = et_serial_diff(packet->tsval, first[first == self->send ? -1 : 0].tsval);
    return wait >= 0 && 4 * wait < et_serial_diff(packet->tsval, self->previous->tsval);
}

static et_trigger opening_trigger(const moment *self)
{
    const et_ack *ack = self->ack;
    if (self->resend->seq == 0 && self->stream->direction->has_syn)
        return ET_TRIGGER_TIMEOUT;
    const bool has_sack = ack && ack->sack_top > ack->ack;
    const bool was_reported = ack && (ack->sack_top > self->resend->seq + self->is_oldest ||
                                      (self->is_oldest && ack->dupacks));
    if (was_reported && (!self->is_oldest || follows(self, last_prompt(self)) ||
                         waited(self) < ET_LEAST_TIMEOUT * 7 / 8 || beats_timer(self)))
        return ET_TRIGGER_FAST;
    if (self->is_oldest && follows_unseen_prompt(self))
        return ET_TRIGGER_FAST;
    if (!has_sack && is_probe(self))
        return ET_TRIGGER_PROBE;
    if (!self->is_oldest)
        return has_sack ? ET_TRIGGER_FAST : ET_TRIGGER_UNKNOWN;
    /* Refused Fast Open data, say, or path MTU discovery. */
    return beats_timer(self) ? ET_TRIGGER_UNKNOWN : ET_TRIGGER_TIMEOUT;
}

static bool is_timeout_in_recovery(const moment *self, const et_episode *open)
{
    const et_stream *stream = self->stream;
    const et_retransmission *resends = stream->flow->retransmissions.items;
    if (!self->is_oldest)
        return false;
    if (!self->ack)
        return self->previous && self->previous->role == ET_ROLE_RETRANSMISSION;
    /* The same bytes again, with no ACK between that could have asked for them. */
    const et_index before = self->previous ? self->previous->record : ET_NONE;
    if (before != ET_NONE && before >= open->opener &&
        resends[before].last_ack == self->resend->last_ack)
        return true;
    if (beats_timer(self))
        return false;
    /* Only SACK lets a sender see that a retransmission was lost too. */
    if (self->ack->sack_top > self->ack->ack)
        return !follows(self, last_prompt(self));
    if (before != ET_NONE && before >= open->opener && resends[before].last_ack != ET_NONE &&
        resends[before].last_ack >= self->ack->progress)
        return true;
    return since(self, &stream->acks.items[self->ack->progress]) >= ET_LEAST_TIMEOUT * 7 / 8 &&
           (stream->direction->vantage == ET_VANTAGE_SENDER ||
            silence(self) >= ET_LEAST_TIMEOUT / 2);
}

et_trigger et_trigger_of(const et_stream *stream, const et_retransmission *resend,
                         const et_episode *open)
{
    const et_send *send = &stream->sends.items[resend->send];
    moment self = {.stream = stream, .resend = resend, .send = send};
    self.ack = resend->last_ack == ET_NONE ? NULL : &stream->acks.items[resend->last_ack];
    self.is_oldest = !self.ack || resend->seq <= self.ack->ack;
    const et_run copies = et_cell_copies(stream, &stream->cells.items[send->first_cell]);
    for (const et_index *copy = copies.begin; copy < copies.end; copy++) {
        if (*copy != resend->send)
            continue;
        self.previous = copy > copies.begin ? &stream->sends.items[copy[-1]] : NULL;
        self.next = copy + 1 < copies.end ? &stream->sends.items[copy[1]] : NULL;
    }
    if (!open)
        return opening_trigger(&self);
    return is_timeout_in_recovery(&self, open) ? ET_TRIGGER_TIMEOUT : ET_TRIGGER_RECOVERY;
}
