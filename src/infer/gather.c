/*
 * Sorts the packets into each direction's sends and ACKs. On the way it sets aside what only looks
 * like data: segments whose numbers fit nothing around them, keep-alives and window probes.
 */
#include "steps.h"

#include <stdlib.h>

/* What may be in flight: at least, and where the window's scale is not known. */
#define LEAST_REACH (INT64_C(1) << 18)
#define UNKNOWN_REACH (INT64_C(1) << 24)

/* No keep-alive comes after a shorter silence, and no first timeout after a longer one. */
#define LEAST_IDLE_TIME (3 * ET_SECOND)

enum {
    /* Without an MSS option to go by, a longer payload is taken for an offloaded frame. */
    ETHERNET_MSS = 1460,
    TIMESTAMPS_SIZE = 12,
    WITNESSES = 32, /* the packets after a leap that may confirm it */
};

/* One direction, as far as the packets have passed. */
typedef struct {
    et_stream *stream;
    et_seq top;
    et_seq una;
    et_seq shown; /* the highest byte that a packet without data showed to be sent, plus one */
    et_time send_time;
    et_index revealer;
    uint32_t window;
    uint16_t unusual_traits;
    bool has_top;
    bool has_ack;
    bool has_fin;
    bool has_probed; /* with its last send */
} progress;

static int64_t reach(const progress *self)
{
    const bool knows_window = self->has_ack && self->stream->reverse->direction->knows_window_scale;
    return knows_window ? et_max(LEAST_REACH, 4 * (int64_t)self->window) : UNKNOWN_REACH;
}

/* A leap past all that could be in flight is a gap in the capture if another packet agrees. */
__attribute__((noinline)) static bool is_lone_leap(const progress *self, et_index at, et_seq seq)
{
    const et_stream *stream = self->stream;
    for (et_index i = at + 1; i < stream->packet_count && i <= at + WITNESSES; i++) {
        const et_packet *packet = &stream->packets[i];
        const et_seq other = packet->from == stream->side ? packet->seq : packet->ack;
        if (other != seq && !packet->icmp && llabs(other - seq) <= reach(self))
            return false;
    }
    return true;
}

static inline bool is_far_off(const progress *self, et_index at, et_seq seq)
{
    const et_seq top = et_max(self->top, self->shown);
    if (self->has_ack && seq < self->una - UNKNOWN_REACH)
        return seq < self->una - reach(self);
    return (self->has_top || self->has_ack) && seq > top + LEAST_REACH && seq > top + reach(self) &&
           is_lone_leap(self, at, seq);
}

static bool is_stray_ack(const progress *self, const progress *reverse, et_index at)
{
    const et_packet *packet = &self->stream->packets[at];
    const bool has_syn = self->stream->direction->has_syn;
    if (has_syn && packet->ack <= 0)
        return true;
    /* Until a SYN is answered, all else is left from an older connection. */
    if (has_syn && !self->has_ack && !reverse->has_top && !(packet->flags & ET_TCP_SYN))
        return packet->ack > et_max(self->top, 1);
    return is_far_off(self, at, packet->ack);
}

/* A keystroke whose ACK was lost comes again as it was written: alone, pushed, and on a timer. */
static bool is_keystroke(const progress *self, const et_packet *packet)
{
    const et_stream *stream = self->stream;
    if (!(packet->flags & ET_TCP_PSH) || stream->sends.count == 0)
        return packet->flags & ET_TCP_PSH;
    const et_send *last = &stream->sends.items[stream->sends.count - 1];
    if (last->role != ET_ROLE_ORIGINAL || last->range.start < packet->seq - (last->top < self->una))
        return last->top < self->una;
    const bool is_backing_off = stream->sends.count > 1 && last[-1].range.start == packet->seq;
    return packet->time - last->time < LEAST_IDLE_TIME || is_backing_off;
}

/* Both kinds of probe carry at most one byte, and are sent with nothing else outstanding. */
static et_role probe_role(const progress *self, const et_packet *packet)
{
    const et_role none = (et_role)packet->role;
    const bool is_closed = self->has_ack && self->window == 0;
    if (packet->flags & (ET_TCP_SYN | ET_TCP_FIN | ET_TCP_RST))
        return none;
    if (packet->length == 1 && is_closed && packet->seq == self->una)
        return ET_ROLE_WINDOW_PROBE;
    if (!self->has_ack) {
        const bool is_bare_byte = packet->length == 1 && !(packet->flags & ET_TCP_PSH);
        return is_bare_byte && self->has_top && packet->seq == self->top - 1 ? ET_ROLE_KEEP_ALIVE
                                                                             : none;
    }
    if (packet->seq != self->una - 1)
        return none;
    if (is_closed)
        return ET_ROLE_WINDOW_PROBE;
    if (self->has_top && self->una < self->top)
        return none;
    if (packet->length == 0)
        return self->has_fin ? none : ET_ROLE_KEEP_ALIVE;
    return is_keystroke(self, packet) ? none : ET_ROLE_KEEP_ALIVE;
}

static void note_size(et_direction *direction, const et_packet *packet)
{
    const int64_t limit = (direction->mss ? direction->mss : ETHERNET_MSS) -
                          (packet->has_timestamps ? TIMESTAMPS_SIZE : 0);
    direction->segment_size = (uint32_t)et_max(1, et_min(packet->length, limit));
}

/* From a blank, and in place: compilers clear a literal of this size with a slow instruction. */
static inline et_send *push_send(progress *self, et_index at, const et_packet *packet,
                                 et_range range)
{
    static const et_send blank = {
        .revealer = ET_NONE, .repeated_at = ET_NONE, .drew = ET_NONE, .record = ET_NONE};
    et_stream *stream = self->stream;
    et_send *send = &stream->sends.items[stream->sends.count++];
    *send = blank;
    send->range = range;
    send->time = self->send_time = packet->time;
    send->top = self->has_top ? self->top : INT64_MIN;
    send->new_from = range.start;
    send->packet = at;
    send->tsval = packet->tsval;
    send->role = packet->role;
    send->is_damaged = packet->is_damaged;
    return send;
}

static inline void push_ack(progress *self, et_index at, const et_packet *packet)
{
    static const et_ack blank = {.drawn_by = ET_NONE};
    et_stream *stream = self->stream;
    et_ack *ack = &stream->acks.items[stream->acks.count++];
    *ack = blank;
    ack->ack = packet->ack;
    ack->time = packet->time;
    ack->packet = ack->passed = at;
    ack->follows_probe = self->has_probed;
}

static void add_send(progress *self, et_index at)
{
    et_stream *stream = self->stream;
    const et_packet *packet = &stream->packets[at];
    const et_range range = et_packet_range(packet);
    self->has_probed = packet->role != ET_ROLE_ORIGINAL;
    if (!self->has_probed) {
        if (!self->has_top) {
            stream->origin = self->top = stream->direction->has_syn ? 0 : range.start;
            self->has_top = true;
        }
        /* A full segment after a timer's silence may be the resend of a lost tail. */
        stream->is_troubled |=
            range.start != self->top || range.start < self->shown ||
            (packet->length && !(packet->flags & ET_TCP_PSH) && stream->sends.count &&
             packet->time - self->send_time > ET_LEAST_TIMEOUT);
        if (range.end > self->top) {
            self->top = range.end;
            self->has_fin = packet->flags & ET_TCP_FIN;
        }
        if (packet->length > stream->direction->segment_size)
            note_size(stream->direction, packet);
    }
    push_send(self, at, packet, range)->revealer =
        range.start < self->shown ? self->revealer : ET_NONE;
}

static void show(progress *self, et_index at, et_seq seq)
{
    if (seq <= self->shown || (self->has_top && seq <= self->top))
        return;
    self->shown = seq;
    self->revealer = at;
    self->stream->is_troubled |= self->has_top;
}

static void add_ack(progress *self, et_index at)
{
    et_stream *stream = self->stream;
    et_packet *packet = &stream->packets[at];
    const bool repeats = self->has_ack && packet->ack == self->una;
    /* RFC 5681, section 2. A SACK with news counts too, which receiver.c knows. */
    packet->is_duplicate_ack = repeats && packet->role == ET_ROLE_CONTROL &&
                               packet->window == self->window && self->has_top &&
                               self->una < self->top;
    if (!self->has_ack || packet->ack >= self->una) {
        self->una = packet->ack;
        self->window = packet->window;
    }
    self->has_ack = true;
    show(self, at, packet->ack);
    if (packet->has_cut_options && !packet->sack_count && !(packet->flags & ET_TCP_SYN))
        stream->direction->hides_sack = true;
    if (packet->sack_count) {
        stream->is_troubled = stream->direction->uses_sack = true;
        if (packet->sack[0].end < reach(self))
            show(self, at, et_packet_sack(packet, 0).end);
    } else if (repeats && packet->length && self->una >= self->top) {
        return;
    }
    push_ack(self, at, packet);
}

static void add_packet(progress *own, progress *peer, et_index at)
{
    et_packet *packet = &own->stream->packets[at];
    /* A reset's ACK number is often not the receiver's considered word. */
    const bool has_ack = (packet->flags & (ET_TCP_ACK | ET_TCP_RST)) == ET_TCP_ACK;
    const bool has_data = packet->role == ET_ROLE_ORIGINAL;
    const bool is_stray_data =
        has_data && !(packet->flags & ET_TCP_SYN && !own->has_top) &&
        ((own->stream->direction->has_syn && packet->seq < 0) || is_far_off(own, at, packet->seq));
    const bool is_stray = has_ack && is_stray_ack(peer, own, at);
    if (is_stray_data || (is_stray && !has_data)) {
        packet->role = ET_ROLE_STRAY;
        return;
    }
    if (packet->length <= 1)
        packet->role = (uint8_t)probe_role(own, packet);
    if (packet->role != ET_ROLE_CONTROL)
        add_send(own, at);
    else if (has_ack && own->has_top && packet->seq > own->top &&
             packet->seq < own->top + LEAST_REACH)
        show(own, at, packet->seq);
    if (packet->has_timestamps && !(packet->flags & ET_TCP_SYN))
        own->stream->direction->uses_timestamps = true;
    if (has_ack && !is_stray && !(packet->is_damaged && !packet->length))
        add_ack(peer, at);
}

/* The traits that keep a side's packets from the short cut. */
static uint16_t unusual_traits(const progress *self)
{
    static const et_packet always = {.has_cut_options = true, .is_damaged = true};
    static const et_packet stamped = {.has_timestamps = true};
    return (uint16_t)(always.traits |
                      (self->stream->direction->uses_timestamps ? 0 : stamped.traits));
}

/*
 * A short cut for new data in sequence, and for a bare ACK of it, once both sides have sent and
 * acknowledged. It does what add_packet() would.
 */
__attribute__((always_inline)) static inline bool add_usual_packet(progress *own, progress *peer,
                                                                   et_index at, et_packet *packet)
{
    if ((packet->flags & ~ET_TCP_PSH) != ET_TCP_ACK || packet->sack_count ||
        packet->traits & own->unusual_traits || packet->seq != own->top ||
        packet->ack < peer->una || packet->ack > peer->top)
        return false;
    if (packet->length == 0) {
        if (own->una > own->top)
            return false;
        packet->is_duplicate_ack =
            packet->ack == peer->una && packet->window == peer->window && peer->una < peer->top;
        peer->una = packet->ack;
        peer->window = packet->window;
        push_ack(peer, at, packet);
        return true;
    }
    if (packet->length == 1 || packet->length > own->stream->direction->segment_size ||
        peer->una < peer->top || own->shown > own->top ||
        packet->time - own->send_time > ET_LEAST_TIMEOUT)
        return false;
    peer->window = packet->window;
    own->top += packet->length;
    own->has_fin = own->has_probed = false;
    push_send(own, at, packet, (et_range){packet->seq, own->top});
    return true;
}

static void add_packets(progress sides[2], et_packet *packet, et_index count)
{
    progress *client = &sides[ET_CLIENT];
    progress *server = &sides[ET_SERVER];
    bool is_steady = false;
    for (et_index at = 0; at < count; at++, packet++) {
        if (!et_is_own(packet) ||
            (is_steady && (packet->from ? add_usual_packet(server, client, at, packet)
                                        : add_usual_packet(client, server, at, packet))))
            continue;
        progress *own = packet->from ? server : client;
        add_packet(own, packet->from ? client : server, at);
        own->unusual_traits = unusual_traits(own);
        is_steady = client->has_top && client->has_ack && server->has_top && server->has_ack;
    }
}

bool et_gather(et_view *view)
{
    progress sides[2];
    for (size_t side = 0; side < 2; side++) {
        et_stream *stream = &view->streams[side];
        if (!ET_ARRAY_RESERVE(&stream->sends, view->packets.count + 1) ||
            !ET_ARRAY_RESERVE(&stream->acks, view->packets.count + 1))
            return false;
        const bool has_top = stream->origin != INT64_MIN;
        sides[side] = (progress){.stream = stream,
                                 .top = has_top ? stream->origin : 1,
                                 .una = stream->una,
                                 .shown = INT64_MIN,
                                 .window = UINT16_MAX << 8,
                                 .has_top = has_top,
                                 .has_ack = stream->knows_una};
        sides[side].unusual_traits = unusual_traits(&sides[side]);
    }
    add_packets(sides, view->packets.items, (et_index)view->packets.count);
    for (size_t side = 0; side < 2; side++) {
        et_stream *stream = &view->streams[side];
        stream->is_troubled &= sides[side].has_top;
        if (!sides[side].has_top)
            stream->origin = sides[side].una;
        for (et_send *send = stream->sends.items;
             send < stream->sends.items + stream->sends.count && send->top == INT64_MIN; send++)
            send->top = stream->origin;
    }
    return true;
}
