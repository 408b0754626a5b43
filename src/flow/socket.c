#include "socket.h"

#include <stdlib.h>

enum {
    MAX_SCALE = 14, /* RFC 7323, section 2.3 */
    BOTH_SIDES = 1 << ET_CLIENT | 1 << ET_SERVER,
    NEARBY = 1 << 24, /* bytes from a side's last number that its next may lie */
};

/* A SYN that was resent before the handshake ended is no later than this. */
#define LATEST_SYN (3 * ET_SECOND)

/* Without a handshake, the server is taken to have the lower port. */
static bool is_from_client(const et_segment *first)
{
    if (first->flags & ET_TCP_SYN)
        return !(first->flags & ET_TCP_ACK);
    return first->source.port >= first->destination.port;
}

void et_socket_init(et_socket *socket, const et_segment *first)
{
    *socket = (et_socket){.network = first->network,
                          .end_time = first->time,
                          .first_tap = first->tap + first->ttl,
                          .first_frame = first->frame,
                          .start_time = first->time};
    const et_side side = is_from_client(first) ? ET_CLIENT : ET_SERVER;
    socket->endpoints[side] = first->source;
    socket->endpoints[et_side_other(side)] = first->destination;
}

/* Whether the peer's last packet acknowledged more of the side than its SYN. */
static bool has_delivered(const et_socket *socket, et_side side)
{
    const uint32_t acked = socket->writer.state.sides[et_side_other(side)].ack;
    return socket->phase != ET_SOCKET_HALF_OPEN && socket->syns_acked == BOTH_SIDES &&
           acked - socket->offers[side].initial_seq > 1 + socket->syn_length;
}

static bool acknowledges_syn(const et_socket *socket, et_side opener, uint32_t ack)
{
    return ack - socket->offers[opener].initial_seq - 1 <= socket->syn_length;
}

bool et_socket_is_replaced_by(const et_socket *socket, et_side side, const et_segment *syn)
{
    const et_offer *offer = &socket->offers[side];
    const et_side peer = et_side_other(side);
    if (syn->flags & ET_TCP_RST || !offer->is_numbered)
        return false;
    const bool is_same_number = syn->seq == offer->initial_seq;
    if (syn->flags & ET_TCP_ACK)
        return !is_same_number &&
               !(et_offer_has_syn(&socket->offers[peer]) &&
                 acknowledges_syn(socket, peer, syn->ack) && !has_delivered(socket, peer));
    /* Some small stacks start every connection from the same number. At another tap it is a copy.
     */
    return !is_same_number ||
           (et_offer_has_syn(offer) && has_delivered(socket, side) &&
            syn->tap + syn->ttl == socket->first_tap &&
            (socket->phase == ET_SOCKET_CLOSED || syn->time - socket->open_time > LATEST_SYN));
}

bool et_socket_goes_on_with(const et_socket *socket, et_side side, const et_segment *segment)
{
    const et_socket *newer = socket->newer;
    const et_side opener = et_socket_side(newer, segment) == ET_CLIENT ? ET_SERVER : ET_CLIENT;
    if (segment->flags & ET_TCP_SYN ||
        (segment->flags & ET_TCP_ACK && newer->offers[opener].is_numbered &&
         segment->ack - newer->offers[opener].initial_seq - 1 <= newer->syn_length))
        return false;
    const uint32_t expected = socket->writer.state.sides[side].next_seq;
    return llabs(et_serial_diff(segment->seq, expected)) < NEARBY;
}

static void note_syn(et_socket *socket, et_side side, const et_segment *syn)
{
    et_offer *offer = &socket->offers[side];
    const bool has_syn = et_offer_has_syn(offer);
    /* With SYN cookies each SYN-ACK has another number. The one that counts is acknowledged. */
    if (has_syn && syn->seq != offer->initial_seq)
        socket->other_initial_seq = offer->initial_seq;
    const bool is_fixed = has_syn && socket->syns_acked >> side & 1;
    *offer = (et_offer){
        .initial_seq = is_fixed ? offer->initial_seq : syn->seq,
        .flags = syn->flags,
        .mss = syn->options & ET_OPTION_MSS ? syn->mss : 0,
        .options = syn->options,
        .window_scale = (uint8_t)et_min(syn->window_scale, MAX_SCALE),
        .is_numbered = true,
    };
    if (!(syn->flags & ET_TCP_ACK) && syn->length > socket->syn_length)
        socket->syn_length = syn->length;
}

static void note_ack(et_socket *socket, et_side of, const et_segment *segment)
{
    et_offer *offer = &socket->offers[of];
    if (!offer->is_numbered)
        *offer = (et_offer){.initial_seq = segment->ack - 1, .is_numbered = true};
    if (socket->other_initial_seq && segment->ack - 1 == socket->other_initial_seq &&
        !(socket->syns_acked >> of & 1))
        offer->initial_seq = socket->other_initial_seq;
    /* While a SYN waits, only an answer to it counts: the rest is left from an older connection. */
    const bool is_waiting =
        et_offer_has_syn(&socket->offers[ET_CLIENT]) && !(socket->syns_acked >> ET_CLIENT & 1);
    if (!(segment->flags & ET_TCP_RST) &&
        (!is_waiting || (of == ET_CLIENT && acknowledges_syn(socket, of, segment->ack))))
        socket->syns_acked |= (uint8_t)(1U << of);
    if (socket->fins >> of & 1 && segment->ack == socket->fin_ends[of])
        socket->fins_acked |= (uint8_t)(1U << of);
}

static et_socket_phase phase_of(const et_socket *socket, const et_segment *segment)
{
    if (socket->ending != ET_ENDING_CAPTURE_END)
        return ET_SOCKET_CLOSED;
    if (socket->fins)
        return ET_SOCKET_CLOSING;
    const bool has_data = segment->length && !(segment->flags & ET_TCP_SYN);
    return socket->phase == ET_SOCKET_OPEN || has_data || socket->syns_acked == BOTH_SIDES
               ? ET_SOCKET_OPEN
               : ET_SOCKET_HALF_OPEN;
}

void et_socket_follow(et_socket *socket, et_side side, const et_segment *segment)
{
    const unsigned flags = segment->flags;
    et_offer *offer = &socket->offers[side];
    if ((flags & (ET_TCP_SYN | ET_TCP_RST)) == ET_TCP_SYN) {
        note_syn(socket, side, segment);
        /* A client that was refused tries again with the same SYN. */
        if (socket->ending == ET_ENDING_RESET)
            socket->ending = ET_ENDING_CAPTURE_END;
    } else if (!offer->is_numbered) {
        *offer = (et_offer){.initial_seq = segment->seq - 1, .is_numbered = true};
    }
    if (flags & ET_TCP_ACK)
        note_ack(socket, et_side_other(side), segment);
    if (socket->fins >> side & 1 && (segment->length || flags & ET_TCP_FIN))
        socket->has_late_resends = true;
    if (flags & ET_TCP_FIN) {
        socket->fins |= (uint8_t)(1U << side);
        socket->fin_ends[side] = segment->seq + segment->length + 1 + ((flags & ET_TCP_SYN) != 0);
    }
    if (socket->ending == ET_ENDING_CAPTURE_END && flags & ET_TCP_RST)
        socket->ending = ET_ENDING_RESET;
    else if (socket->ending == ET_ENDING_CAPTURE_END && socket->fins_acked == BOTH_SIDES)
        socket->ending = ET_ENDING_CLOSED;
    if (socket->phase == ET_SOCKET_HALF_OPEN)
        socket->open_time = segment->time;
    socket->phase = (uint8_t)phase_of(socket, segment);
    socket->is_steady = socket->phase == ET_SOCKET_OPEN && socket->syns_acked == BOTH_SIDES;
}

et_connection et_socket_describe(const et_socket *socket)
{
    return (et_connection){
        .id = socket->id,
        .first_frame = socket->first_frame,
        .last_frame = socket->writer.state.frame,
        .start_time = socket->start_time,
        .end_time = socket->end_time,
        .endpoints = {socket->endpoints[ET_CLIENT], socket->endpoints[ET_SERVER]},
        .offers = {socket->offers[ET_CLIENT], socket->offers[ET_SERVER]},
        .network = socket->network,
        .ending = socket->ending,
    };
}
