/*
 * When the last segments of a flight are lost before the capture point, they leave no hole, and
 * their resends pass for new data. Two things give them away.
 *
 * Each took an IP ID. So where the counter is the connection's own, the skipped IDs that no hole,
 * lost resend or lost ACK explains are a tail, and the segments that next pass at the top are its
 * resends, provided that the sender had time to miss it.
 *
 * And a timeout leaves a congestion window of one segment. A sender that falls silent in mid-write
 * with nothing outstanding in sight, then sends one full segment and waits for its ACK, has timed
 * out.
 */
#include "steps.h"

enum {
    INITIAL_WINDOW = 10, /* segments (RFC 6928) */
    NEARBY = 64,
};

typedef struct {
    et_stream *stream;
    const et_index *skipped_ids;
    const et_send *last; /* of those that were not overtaken */
    et_index ack;        /* the first that has not passed */
    et_seq sent_top;     /* SND.MAX, with the tail */
    int64_t size;        /* of its segments */
    et_index since_packet;
    et_time since;      /* the last packet before it */
    int64_t open_holes; /* bytes */
    et_time hole_time;  /* when the oldest showed */
} tail;

static bool is_pushed(const tail *self, const et_send *send)
{
    return self->stream->packets[send->packet].flags & (ET_TCP_PSH | ET_TCP_FIN);
}

/* How many of the packets missing from this side may be its ACKs for the other side's data. */
static int64_t possible_acks(const tail *self, const et_send *send)
{
    const et_stream *reverse = self->stream->reverse;
    const et_index next = et_send_after(reverse, send->packet);
    if (next == 0)
        return 0;
    const et_send *data = &reverse->sends.items[next - 1];
    const et_index acks = et_ack_after(reverse, send->packet - 1);
    const et_ack *answer = acks ? &reverse->acks.items[acks - 1] : NULL;
    const et_time downstream = reverse->direction->downstream;
    if (answer && answer->ack >= data->top &&
        answer->time - data->time >= downstream - downstream / 8)
        return 0;
    return data->top <= 1 ? next : UINT16_MAX;
}

static bool was_window_small(const tail *self)
{
    const et_stream *stream = self->stream;
    const int64_t least = stream->reverse->direction->knows_window_scale ? 2 * self->size : 1;
    for (et_index at = self->ack; at-- > 0;) {
        const et_ack *ack = &stream->acks.items[at];
        if (et_ack_packet(stream, ack)->window < least)
            return true;
        if (ack->passed < self->last->packet || self->ack - at > NEARBY)
            break;
    }
    return false;
}

/* Since the last packet in either direction that bears on this data. */
static et_time silence(const tail *self, const et_send *send)
{
    const et_time last_ack =
        self->ack ? self->stream->acks.items[self->ack - 1].time : self->last->time;
    return send->time - et_max(self->last->time, last_ack);
}

/* A long silence holds timeouts, each twice the last, whose copies were lost as well. */
static int64_t lost_timeouts(const tail *self, const et_send *send)
{
    const et_time timeout = et_least_round_trip(self->stream) + ET_LEAST_TIMEOUT;
    int64_t count = 0;
    for (et_time wait = timeout; wait < silence(self, send) / 2; wait = 2 * wait + timeout / 2)
        count++;
    return count;
}

/* Whether the receiver has bytes from just before the send, which the capture must have missed. */
static bool ends_gap(const tail *self, const et_send *send)
{
    const et_stream *stream = self->stream;
    return send->range.start > self->last->top && self->ack < stream->acks.count &&
           stream->acks.items[self->ack].ack > self->last->top;
}

/* How many segments beyond the top the IDs skipped before this send stand for. */
static int64_t count_skipped(const tail *self, const et_send *send)
{
    const et_stream *stream = self->stream;
    const et_send *last = self->last;
    int64_t lost = self->skipped_ids[send->packet];
    if (lost == 0 || !stream->owns_counter || (lost -= possible_acks(self, send)) <= 0 ||
        was_window_small(self) || ends_gap(self, send))
        return 0;
    /* No flight is larger than all that went before it and an initial window. */
    if (lost > et_segments(stream, send->top) + 2 * INITIAL_WINDOW && stream->direction->has_syn)
        return 0;
    /* At the sender it is likelier that the capture missed them, unless a timer had to expire. */
    if (stream->direction->vantage == ET_VANTAGE_SENDER && silence(self, send) < ET_LEAST_TIMEOUT)
        return 0;
    const bool fills_hole = send->range.start < last->top;
    /* In the midst of a recovery, what is missing is more resends, as far as there are holes. */
    const int64_t below_top = last->top - last->range.end;
    if (below_top && self->open_holes)
        lost -= stream->direction->uses_sack ? INT64_C(2) * et_segments(stream, self->open_holes)
                                             : lost;
    else if (fills_hole)
        lost -= et_segments(stream, below_top);
    if (lost <= 0)
        return 0;
    /* A hole that fills late was resent before, in vain. */
    const et_time round_trip = et_least_round_trip(stream);
    const bool is_held = self->ack && send->range.start < stream->acks.items[self->ack - 1].ack;
    if (fills_hole && !is_held && send->time - self->hole_time > ET_LEAST_TIMEOUT + round_trip &&
        send->time - last->time > round_trip)
        lost -= stream->direction->uses_sack ? et_segments(stream, self->open_holes) : 1;
    return et_max(lost - lost_timeouts(self, send), !fills_hole);
}

/* Whether the send waits alone for its ACK, and the next follows that. */
static bool is_alone(const tail *self, const et_send *send)
{
    const et_stream *stream = self->stream;
    const et_send *next = send + 1;
    const et_time round_trip = et_least_round_trip(stream);
    if (next == stream->sends.items + stream->sends.count)
        return false;
    /* A slow link spreads out segments that left together. */
    const et_packet *packet = &stream->packets[send->packet];
    if (packet->has_timestamps && packet->tsval == stream->packets[next->packet].tsval)
        return false;
    return et_carries_data(next) && next->range.start >= send->range.end &&
           next->time - send->time > round_trip * 7 / 8 &&
           next->time - send->time < silence(self, send) * 2 / 3 &&
           stream->cells.items[send->end_cell].start == send->range.end &&
           self->ack < stream->acks.count && stream->acks.items[self->ack].passed < next->packet &&
           stream->acks.items[self->ack].ack == send->range.end;
}

/* The segments that a timeout shows to be lost: most likely as many as the flight before. */
static int64_t count_timed_out(const tail *self, const et_send *send)
{
    const et_stream *stream = self->stream;
    const et_send *last = self->last;
    const et_time round_trip = et_least_round_trip(stream);
    if (send->range.start != last->top || self->open_holes || !self->ack || !et_upstream(stream) ||
        stream->direction->vantage == ET_VANTAGE_SENDER ||
        silence(self, send) < round_trip + ET_LEAST_TIMEOUT * 7 / 8 || is_pushed(self, send) ||
        stream->packets[send->packet].length < stream->direction->segment_size ||
        stream->acks.items[self->ack - 1].ack < last->top || was_window_small(self) ||
        !is_alone(self, send))
        return 0;
    /* The timer would have resent older data, had the sender not heard the last ACK. */
    const et_packet *packet = &stream->packets[send->packet];
    const et_ack *ack = &stream->acks.items[stream->acks.items[self->ack - 1].progress];
    if (packet->has_timestamps &&
        et_serial_before(packet->tsecr, et_ack_packet(stream, ack)->tsval))
        return 0;
    /* A delay upstream would have made the timer resend what has just passed. */
    const et_run copies = et_cell_copies(stream, &stream->cells.items[send->first_cell]);
    if (copies.end - copies.begin > 1 || stream->reverse->direction->segment_size)
        return 0;
    if (last->top <= 1)
        return stream->direction->uses_timestamps ? INITIAL_WINDOW : 1;
    int64_t flight = 1;
    while (flight < NEARBY && last - flight >= stream->sends.items &&
           last->time - last[-flight].time < round_trip)
        flight++;
    return et_max(flight, 2);
}

static bool has_reply_since(const tail *self, const et_send *send)
{
    const et_stream *reverse = self->stream->reverse;
    const et_index next = et_send_after(reverse, send->packet);
    return next > et_send_after(reverse, self->since_packet) &&
           reverse->sends.items[next - 1].top > 1 && reverse->direction->segment_size;
}

static bool is_resent(const tail *self, const et_send *send)
{
    const et_time round_trip = et_least_round_trip(self->stream);

    if (send->range.start + self->size / 8 >= self->sent_top ||
        send->time - self->since < round_trip)
        return false;
    /* Where the sides take turns, the next write answers what came after the last. */
    if (self->last->role == ET_ROLE_RETRANSMISSION && self->last->packet > self->since_packet)
        return !is_pushed(self, self->last) || self->last->range.end < self->last->top ||
               !has_reply_since(self, send);
    if (self->open_holes)
        return false;
    /* Windows and routers, whose TTL is higher, count by host, and may just have been quiet. */
    const bool may_share = self->stream->packets[send->packet].ttl > 64;
    /* A pause after the end of a write is the application's, unless it is as long as a timer's. */
    if (may_share)
        return !is_pushed(self, self->last) && !is_pushed(self, send) &&
               silence(self, send) > ET_LEAST_TIMEOUT;
    if (is_pushed(self, self->last))
        return silence(self, send) > ET_LEAST_TIMEOUT;
    return silence(self, send) > round_trip + round_trip / 2;
}

/* Small writes go out as they come, and all else in full segments. */
static int64_t segment_size(const tail *self, const et_send *send)
{
    const et_stream *stream = self->stream;
    const et_direction *direction = stream->direction;
    const int64_t own = et_range_length(send->range);
    const int64_t last = et_range_length(self->last->range);
    if (is_pushed(self, send) && own < direction->segment_size &&
        (self->last->top <= 1 || last < direction->segment_size))
        return self->last->top <= 1 ? own : et_min(own, last);
    if (is_pushed(self, send) && is_pushed(self, self->last) &&
        stream->reverse->direction->segment_size)
        return et_min(own, et_max(direction->segment_size, 1));
    const int64_t offered =
        direction->mss - (stream->packets[send->packet].has_timestamps ? 12 : 0);
    return et_max(et_max(direction->segment_size, 1),
                  self->last->top <= 1 || self->sent_top > self->last->top ? offered : 0);
}

static void follow(tail *self, et_send *send)
{
    et_stream *stream = self->stream;
    while (self->ack < stream->acks.count && stream->acks.items[self->ack].passed < send->packet)
        self->ack++;
    const et_seq top = et_top_before(stream, send);
    if (self->ack && stream->acks.items[self->ack - 1].ack >= top)
        self->open_holes = 0;
    if (self->sent_top <= top) {
        self->sent_top = top;
        self->since = self->last->time;
        self->since_packet = self->last->packet;
        self->size = et_max(stream->direction->segment_size, 1);
        int64_t lost = count_skipped(self, send);
        if (!lost)
            lost = count_timed_out(self, send);
        if (lost)
            self->sent_top += lost * (self->size = segment_size(self, send));
    }
    if (send->range.end <= top)
        return;
    if (!send->is_seen_first &&
        (send->range.start < top ? self->sent_top > top : is_resent(self, send))) {
        stream->packets[send->packet].role = send->role = ET_ROLE_RETRANSMISSION;
        send->new_from = send->range.end;
        for (et_index at = send->first_cell; at < send->end_cell; at++)
            stream->cells.items[at].sole = ET_NONE;
    } else if (send->role != ET_ROLE_RETRANSMISSION) {
        self->sent_top = top;
    }
    if (send->range.start > top && !self->open_holes)
        self->hole_time = send->time;
    self->open_holes += et_max(0, send->range.start - top);
}

static void fill_holes(tail *self, const et_send *send)
{
    const et_stream *stream = self->stream;
    for (et_index at = send->first_cell; at < send->end_cell && self->open_holes; at++) {
        const et_seq_cell *cell = &stream->cells.items[at];
        if (cell->start < et_top_before(stream, send) &&
            &stream->sends.items[stream->copies.items[cell->first_copy]] == send)
            self->open_holes = et_max(0, self->open_holes - (cell[1].start - cell->start));
    }
}

void et_find_lost_tails(const et_view *view, et_stream *stream)
{
    const bool skips = stream->owns_counter && stream->sends.count &&
                       stream->sends.items[stream->sends.count - 1].skipped_ids;
    if (stream->direction->vantage == ET_VANTAGE_SENDER && !skips)
        return;
    tail self = {.stream = stream, .skipped_ids = view->skipped_ids.items, .sent_top = INT64_MIN};
    for (et_send *send = stream->sends.items; send < stream->sends.items + stream->sends.count;
         send++) {
        if (!et_carries_data(send))
            continue;
        const bool is_late =
            send->role == ET_ROLE_LATE_ORIGINAL ||
            (self.last && send->role == ET_ROLE_RETRANSMISSION &&
             et_sent_order(stream, &stream->packets[send->packet],
                           &stream->packets[self.last->packet]) == ET_SENT_EARLIER);
        const bool is_usual = self.last && send->range.start == self.last->top &&
                              self.sent_top <= send->range.start && !self.open_holes &&
                              !self.skipped_ids[send->packet] &&
                              send->time - self.last->time < ET_LEAST_TIMEOUT / 2;
        if (self.last && !is_late && !is_usual)
            follow(&self, send);
        fill_holes(&self, send);
        if (!is_late)
            self.last = send;
    }
}
