#include "connection.h"

#include "ack.h"
#include "copies.h"
#include "order.h"
#include "path.h"
#include "scoreboard.h"
#include "send.h"
#include "stream_life.h"

#include <string.h>

/* Without a handshake, the server is taken to have the lower port. */
static bool is_from_client(const et_segment *first)
{
    if (first->flags & ET_TCP_SYN)
        return !(first->flags & ET_TCP_ACK);
    return first->source.port >= first->destination.port;
}

void et_connection_init(et_connection *connection, const et_segment *first)
{
    *connection = (et_connection){.flow = {.first_frame = first->frame,
                                           .start_time = first->time,
                                           .end_time = first->time,
                                           .network = first->network}};
    et_flow *flow = &connection->flow;
    const et_side side = is_from_client(first) ? ET_CLIENT : ET_SERVER;
    flow->directions[side].endpoint = first->source;
    flow->directions[et_side_other(side)].endpoint = first->destination;
    et_stream *streams = connection->streams;
    et_stream_init(&streams[ET_CLIENT], flow, ET_CLIENT, &streams[ET_SERVER]);
    et_stream_init(&streams[ET_SERVER], flow, ET_SERVER, &streams[ET_CLIENT]);
}

static bool is_same(const et_endpoint *a, const et_endpoint *b)
{
    return memcmp(a, b, sizeof *a) == 0;
}

int et_connection_side(const et_connection *connection, const et_segment *segment)
{
    const et_flow *flow = &connection->flow;
    const et_endpoint *client = &flow->directions[ET_CLIENT].endpoint;
    const et_endpoint *server = &flow->directions[ET_SERVER].endpoint;
    if (flow->network != segment->network)
        return -1;
    if (is_same(&segment->source, client) && is_same(&segment->destination, server))
        return ET_CLIENT;
    return is_same(&segment->source, server) && is_same(&segment->destination, client) ? ET_SERVER
                                                                                       : -1;
}

bool et_connection_is_replaced_by(const et_connection *connection, et_side side,
                                  const et_segment *segment)
{
    const et_stream *stream = &connection->streams[side];
    if (!(segment->flags & ET_TCP_SYN) || segment->flags & ET_TCP_RST || !stream->has_base)
        return false;
    if (segment->flags & ET_TCP_ACK) {
        const et_stream *opener = stream->reverse;
        uint32_t acked = segment->ack - opener->direction->initial_seq;
        bool answers_opener = opener->direction->has_syn && acked >= 1 && acked <= opener->max;
        return segment->seq != stream->direction->initial_seq && !answers_opener;
    }
    /* Some small stacks start every connection from the same number. */
    return segment->seq != stream->direction->initial_seq ||
           (et_connection_is_closed(connection) && stream->una > 1);
}

/* Fixes the number that a stream's relative ones count from. `first` is the lowest seen. */
static void set_base(et_stream *stream, uint32_t wire, et_seq first)
{
    stream->direction->initial_seq = wire - (uint32_t)first;
    stream->una = stream->max = stream->origin = stream->direction->acked_to = first;
    stream->sack_high = INT64_MIN / 2; /* below all, yet safe to subtract from */
    stream->has_base = true;
}

/* With SYN cookies each SYN-ACK has another number. The one that counts is the one acknowledged. */
static void choose_syn_ack(et_stream *server, uint32_t *other, const et_segment *segment,
                           et_side from)
{
    uint32_t *chosen = &server->direction->initial_seq;
    const uint32_t named = from == ET_SERVER ? segment->seq : segment->ack - 1;
    const bool is_switch = from == ET_SERVER
                               ? segment->flags & ET_TCP_SYN
                               : segment->flags & ET_TCP_ACK && named == *other && server->syns > 1;
    if (is_switch && named != *chosen) {
        *other = *chosen;
        *chosen = named;
    }
}

static void set_bases(et_stream *stream, const et_segment *segment)
{
    et_stream *reverse = stream->reverse;
    const bool is_syn = segment->flags & ET_TCP_SYN;
    /* Only a SYN-ACK counts in answer to a SYN: anything else is left from an older connection. */
    if (reverse->direction->has_syn && !reverse->has_ack && !stream->direction->segments && is_syn)
        stream->has_base = false;
    if (!stream->has_base) {
        et_range_map_free(&stream->spans);
        set_base(stream, segment->seq, !is_syn);
    }
    if (!reverse->has_base && segment->flags & ET_TCP_ACK)
        set_base(reverse, segment->ack, 1);
}

/* In place, and from a blank: to build it on the stack and copy it stalls the processor. */
static void make_packet(et_packet *packet, const et_connection *connection, et_side side,
                        const et_segment *segment)
{
    static const et_packet blank;
    const et_stream *stream = &connection->streams[side];
    const et_stream *reverse = stream->reverse;
    const bool is_scaled = stream->direction->knows_window_scale && !(segment->flags & ET_TCP_SYN);
    *packet = blank;
    packet->frame = segment->frame;
    packet->time = segment->time;
    packet->seq = et_seq_unwrap(segment->seq, stream->direction->initial_seq, stream->max);
    packet->length = segment->length;
    packet->window = (uint32_t)segment->window << (is_scaled ? connection->offers[side].scale : 0);
    packet->flags = segment->flags;
    packet->ip_id = segment->ip_id;
    packet->from = (uint8_t)side;
    if (segment->options & ET_OPTION_TIMESTAMPS) {
        packet->has_timestamps = true;
        packet->tsval = segment->tsval;
        packet->tsecr = segment->tsecr;
    }
    if (!(segment->flags & ET_TCP_ACK))
        return;
    packet->ack = et_seq_unwrap(segment->ack, reverse->direction->initial_seq, reverse->una);
    packet->sack_count = (uint8_t)et_min(segment->sack_count, ET_SACK_BLOCKS);
    for (size_t block = 0; block < packet->sack_count; block++) {
        packet->sack[block].start = et_serial_diff(segment->sack[block].start, segment->ack);
        packet->sack[block].end = et_serial_diff(segment->sack[block].end, segment->ack);
    }
}

static bool is_fin_acked(const et_stream *stream)
{
    return stream->has_fin && stream->una == stream->max;
}

static void note_ending(et_connection *connection, const et_packet *packet)
{
    et_stream *streams = connection->streams;
    if (et_connection_is_closed(connection)) {
        /* A client that was refused tries again with the same SYN. */
        if (packet->flags & ET_TCP_SYN && connection->flow.ending == ET_ENDING_RESET)
            connection->flow.ending = ET_ENDING_CAPTURE_END;
        return;
    }
    if (packet->flags & ET_TCP_RST)
        connection->flow.ending = ET_ENDING_RESET;
    else if (is_fin_acked(&streams[ET_CLIENT]) && is_fin_acked(&streams[ET_SERVER]))
        connection->flow.ending = ET_ENDING_CLOSED;
    else
        return;
    et_scoreboard_close(&streams[ET_CLIENT]);
    et_scoreboard_close(&streams[ET_SERVER]);
    ET_ARRAY_SHRINK(&connection->flow.retransmissions);
    ET_ARRAY_SHRINK(&connection->flow.episodes);
}

static bool process(et_connection *connection, et_stream *stream, const et_segment *segment,
                    et_packet *packet, et_fate fate)
{
    const et_seq old_max = stream->max;
    stream->direction->packets++;
    stream->has_low_ttl = segment->ttl <= 64;
    stream->has_fragments |= segment->is_fragment;
    if (segment->options & ET_OPTION_CUT && !segment->sack_count && !(packet->flags & ET_TCP_SYN))
        stream->reverse->direction->hides_sack = true;
    if (packet->flags & ET_TCP_SYN && packet->seq == 0)
        et_handshake_add(connection->offers, stream, segment);
    else if (packet->has_timestamps)
        stream->direction->uses_timestamps = true;
    if (!et_stream_send(stream, packet, fate))
        return false;
    if (packet->role == ET_ROLE_NETWORK_COPY || packet->role == ET_ROLE_STRAY)
        return true;
    if (packet->has_timestamps)
        et_path_ping(stream, packet);
    /* A reset's ACK number is often not the receiver's considered word. */
    if ((packet->flags & (ET_TCP_ACK | ET_TCP_RST)) == ET_TCP_ACK &&
        !et_stream_acknowledge(stream->reverse, packet))
        return false;
    et_order_observe(stream, packet, old_max);

    note_ending(connection, packet);
    return true;
}

static void count_copy(et_stream *stream, const et_packet *packet)
{
    et_direction *direction = stream->direction;
    if (packet->role == ET_ROLE_CAPTURE_COPY) {
        direction->capture_copies++;
        return;
    }
    direction->packets++;
    direction->network_copies++;
    stream->has_copied_data |= !et_range_is_empty(et_packet_range(packet));
}

bool et_connection_add(et_connection *connection, et_side side, const et_segment *segment,
                       et_fate fate)
{
    et_flow *flow = &connection->flow;
    et_stream *stream = &connection->streams[side];
    flow->last_frame = segment->frame;
    flow->end_time = et_max(flow->end_time, segment->time);
    if (!stream->has_base || !stream->reverse->has_base || segment->flags & ET_TCP_SYN)
        set_bases(stream, segment);
    et_stream *server = &connection->streams[ET_SERVER];
    if (!server->has_ack && server->direction->has_syn && server->max == 1)
        choose_syn_ack(server, &connection->other_initial_seq, segment, side);
    et_packet packet;
    make_packet(&packet, connection, side, segment);
    packet.role = (uint8_t)et_copies_check(stream, segment, &packet);
    if (packet.role != ET_ROLE_ORIGINAL)
        count_copy(stream, &packet);
    else if (!process(connection, stream, segment, &packet, fate))
        return false;
    if (packet.role != ET_ROLE_CAPTURE_COPY) {
        stream->last_packet_time = packet.time;
        stream->last_seq = (uint32_t)packet.seq;
    }
    if (!connection->is_traced)
        return true;
    et_packet *slot = ET_ARRAY_PUSH(&flow->trace);
    if (slot)
        *slot = packet;
    return slot != NULL;
}

void et_connection_finish(et_connection *connection)
{
    for (size_t side = 0; side < 2; side++)
        et_stream_finish(&connection->streams[side]);
}
