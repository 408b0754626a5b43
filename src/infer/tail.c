/*
 * When the last segments of a flight are lost before the capture point, they leave no hole, and
 * their resends pass for new data. But each took an IP ID. So where the counter is the connection's
 * own, the skipped IDs that no hole, lost resend or lost ACK explains are a tail, and the segments
 * that next pass at the top are its resends, provided that the sender had time to miss it.
 */
#include "steps.h"

enum {
    FIRST_FLIGHT = 16
};

typedef struct {
    et_stream *stream;
    const et_send *last; /* of those that were not overtaken */
    et_index ack;        /* the first that has not passed */
    int64_t lost;        /* segments beyond the top */
    et_time since;       /* the last packet before they were lost */
    int64_t open_holes;  /* bytes */
    et_time hole_time;   /* when the oldest showed */
} tail;

/* Whether the packets missing from this side may be just its ACKs for the other side's data. */
static bool may_have_acked(const tail *self, const et_send *send)
{
    const et_stream *reverse = self->stream->reverse;
    const et_index next = et_send_after(reverse, send->packet);
    if (next == 0)
        return false;
    const et_send *data = &reverse->sends.items[next - 1];
    const et_index acks = et_ack_after(reverse, send->packet - 1);
    const et_ack *answer = acks ? &reverse->acks.items[acks - 1] : NULL;
    const et_time downstream = reverse->direction->downstream;
    return !answer || answer->ack < data->top ||
           answer->time - data->time < downstream - downstream / 8;
}

static bool was_window_closed(const tail *self)
{
    const et_stream *stream = self->stream;
    for (et_index at = self->ack; at-- > 0;) {
        const et_ack *ack = &stream->acks.items[at];
        if (et_ack_packet(stream, ack)->window == 0)
            return true;
        if (ack->passed < self->last->packet || self->ack - at > 64)
            break;
    }
    return false;
}

/* A long silence holds timeouts, each twice the last, whose copies were lost as well. */
static int64_t lost_timeouts(const tail *self, const et_send *send)
{
    const et_time silence = send->time - self->last->time;
    const et_time timeout = et_least_round_trip(self->stream) + ET_LEAST_TIMEOUT;
    int64_t count = 0;
    for (et_time wait = timeout; wait < silence / 2; wait = 2 * wait + timeout / 2)
        count++;
    return count;
}

/* How many segments beyond the top the IDs skipped before this send stand for. */
static int64_t count_lost(const tail *self, const et_send *send)
{
    const et_stream *stream = self->stream;
    const et_send *last = self->last;
    int64_t lost = send->skipped_ids - last->skipped_ids;
    if (lost == 0 || may_have_acked(self, send) || was_window_closed(self))
        return 0;
    /* No flight is larger than all that went before it and an initial window. */
    if (lost > et_segments(stream, send->top) + FIRST_FLIGHT && stream->direction->has_syn)
        return 0;
    const bool fills_hole = send->range.start < last->top;
    if (last->range.end < last->top && (fills_hole || self->open_holes))
        return 0;
    /* A hole that fills late was resent before, in vain. */
    if (fills_hole &&
        send->time - self->hole_time > ET_LEAST_TIMEOUT + et_least_round_trip(stream) &&
        send->time - last->time > et_least_round_trip(stream))
        lost -= stream->direction->uses_sack ? et_segments(stream, self->open_holes) : 1;
    return et_max(lost - lost_timeouts(self, send), !fills_hole);
}

static bool is_resent(const tail *self, const et_send *send, bool skips)
{
    const et_stream *stream = self->stream;
    const et_time round_trip = et_least_round_trip(stream);
    const et_time silence = send->time - self->last->time;
    if (self->lost <= 0 || self->open_holes || send->time - self->since < round_trip)
        return false;
    if (self->last->role == ET_ROLE_RETRANSMISSION && !skips)
        return true;
    /* A pause after the end of a write is the application's, unless it is as long as a timer's. */
    if (stream->packets[self->last->packet].flags & ET_TCP_PSH)
        return silence > ET_LEAST_TIMEOUT && stream->packets[send->packet].ttl <= 64;
    return silence > round_trip + round_trip / 2;
}

static void follow(tail *self, et_send *send)
{
    et_stream *stream = self->stream;
    while (self->ack < stream->acks.count && stream->acks.items[self->ack].passed < send->packet)
        self->ack++;
    const et_seq top = et_top_before(stream, send);
    if (self->ack && stream->acks.items[self->ack - 1].ack >= top)
        self->open_holes = 0;
    if (self->lost <= 0) {
        self->lost = 0;
        self->since = self->last->time;
    }
    self->lost += count_lost(self, send);
    if (send->range.start < top) {
        self->lost -= et_segments(stream, send->range.end - top);
        return;
    }
    const int64_t hole = send->range.start - top;
    self->lost -= et_segments(stream, hole);
    if (!send->is_seen_first && is_resent(self, send, hole > 0)) {
        stream->packets[send->packet].role = send->role = ET_ROLE_RETRANSMISSION;
        send->new_from = send->range.end;
    }
    self->lost = send->role == ET_ROLE_RETRANSMISSION
                     ? self->lost - et_segments(stream, et_range_length(send->range))
                     : 0;
    if (hole && !self->open_holes)
        self->hole_time = send->time;
    self->open_holes += hole;
}

void et_find_lost_tails(et_stream *stream)
{
    if (!stream->owns_counter)
        return;
    tail self = {.stream = stream};
    for (et_send *send = stream->sends.items; send < stream->sends.items + stream->sends.count;
         send++) {
        if (!et_carries_data(send))
            continue;
        const bool is_late =
            send->role == ET_ROLE_LATE_ORIGINAL ||
            (self.last && send->role == ET_ROLE_RETRANSMISSION &&
             et_sent_order(stream, &stream->packets[send->packet],
                           &stream->packets[self.last->packet]) == ET_SENT_EARLIER);
        if (self.last && !is_late)
            follow(&self, send);
        for (et_index at = send->first_cell; at < send->end_cell && self.open_holes; at++) {
            const et_seq_cell *cell = &stream->cells.items[at];
            if (cell->start < et_top_before(stream, send) &&
                &stream->sends.items[stream->copies.items[cell->first_copy]] == send)
                self.open_holes = et_max(0, self.open_holes - (cell[1].start - cell->start));
        }
        if (!is_late)
            self.last = send;
    }
}
