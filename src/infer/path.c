/*
 * The capture point cuts the round trip in two: downstream, through the receiver, and upstream,
 * through the sender. The part through a host's own stack is far shorter than one across a network.
 */
#include "steps.h"

enum {
    FAR_SHORTER = 6
};

/* A busy host may take this long to answer, and only a local network is as quick. */
#define HOST_DELAY ET_MILLISECOND

/* One side's timestamps. */
typedef struct {
    bool has_last;
    uint32_t last;
    const et_packet *timed; /* awaits its echo */
} stamp_clock;

static inline void take_stamps(et_flow *flow, const et_packet *packet, stamp_clock *own,
                               stamp_clock *peer)
{
    const et_packet *timed = peer->timed;
    if (timed && !et_serial_before(packet->tsecr, timed->tsval) && packet->flags & ET_TCP_ACK) {
        if (packet->tsecr == timed->tsval)
            et_keep_least(&flow->directions[timed->from].downstream, packet->time - timed->time);
        peer->timed = NULL;
    }
    if (own->has_last && !et_serial_before(own->last, packet->tsval))
        return;
    /* Only the first packet of a tick can be timed, and the view may begin after it. */
    if (!own->timed && (own->has_last || packet->flags & ET_TCP_SYN))
        own->timed = packet;
    own->has_last = true;
    own->last = packet->tsval;
}

/* Timestamps against their echoes, which works for a side that sends no data too. */
static void time_echoes(et_view *view)
{
    stamp_clock client = {0};
    stamp_clock server = {0};
    const et_packet *end = view->packets.items + view->packets.count;
    for (const et_packet *packet = view->packets.items; packet < end; packet++) {
        if (!packet->has_timestamps || !et_is_own(packet))
            continue;
        if (packet->from == ET_CLIENT)
            take_stamps(&view->stretch, packet, &client, &server);
        else
            take_stamps(&view->stretch, packet, &server, &client);
    }
}

/* One segment at a time, and none while anything passes out of sequence. Roles need this first. */
static void time_segments(et_stream *stream)
{
    const et_ack *ack = stream->acks.items;
    const et_ack *acks_end = ack + stream->acks.count;
    const et_send *end = stream->sends.items + stream->sends.count;
    const et_send *timed = NULL;
    for (const et_send *send = stream->sends.items; send <= end; send++) {
        for (; ack < acks_end && (send == end || ack->packet < send->packet); ack++) {
            if (timed && ack->ack >= timed->range.end) {
                et_keep_least(&stream->direction->downstream, et_max(1, ack->time - timed->time));
                timed = NULL;
            }
        }
        if (send == end || send->role != ET_ROLE_ORIGINAL)
            continue;
        const et_seq top = et_top_before(stream, send);
        stream->direction->has_holes |= send->range.start > top && top > 0;
        if (send->range.start < top || send->revealer != ET_NONE)
            timed = NULL;
        else if (!timed)
            timed = send;
    }
}

/* With one part alone. Holes appear only in data that has crossed some of the network. */
static et_vantage guess_vantage(const et_stream *stream, et_time down, et_time up)
{
    const bool has_holes = stream->direction->has_holes;
    if (down >= HOST_DELAY)
        return has_holes ? ET_VANTAGE_MIDDLE : ET_VANTAGE_SENDER;
    if (down && has_holes)
        return ET_VANTAGE_RECEIVER;
    const bool is_ambiguous =
        stream->reverse->direction->has_holes || (!down && stream->direction->segment_size);
    return up >= HOST_DELAY && !is_ambiguous ? ET_VANTAGE_RECEIVER : ET_VANTAGE_UNKNOWN;
}

static bool is_local(et_time part)
{
    return part && part < HOST_DELAY;
}

/* By each side's last packet, which was marked with the most knowledge of its host. */
static void note_near_hosts(et_view *view)
{
    unsigned seen = 0;
    for (size_t i = view->packets.count; i-- > 0 && seen != 3;) {
        const et_packet *packet = &view->packets.items[i];
        if (seen >> packet->from & 1 || !et_is_own(packet))
            continue;
        view->stretch.directions[packet->from].is_near = packet->is_from_near_host;
        seen |= 1U << packet->from;
    }
}

et_vantage et_vantage_of(const et_stream *stream)
{
    const et_time down = stream->direction->downstream;
    const et_time up = et_upstream(stream);
    /* A host has one vantage point, and this flow may never have seen it answer promptly. */
    const bool is_near = stream->direction->is_near;
    if (is_near != stream->reverse->direction->is_near && !is_local(down) && !is_local(up))
        return is_near ? ET_VANTAGE_SENDER : ET_VANTAGE_RECEIVER;
    if (!down || !up)
        return guess_vantage(stream, down, up);
    if (up <= down / FAR_SHORTER)
        return ET_VANTAGE_SENDER;
    return down <= up / FAR_SHORTER && down < HOST_DELAY ? ET_VANTAGE_RECEIVER : ET_VANTAGE_MIDDLE;
}

void et_measure_path(et_view *view)
{
    et_stream *streams = view->streams;
    note_near_hosts(view);
    if (streams[ET_CLIENT].direction->uses_timestamps)
        time_echoes(view);
    if (!streams[ET_CLIENT].is_troubled && !streams[ET_SERVER].is_troubled &&
        streams[ET_CLIENT].first_new)
        return;
    for (size_t side = 0; side < 2; side++)
        time_segments(&streams[side]);
    for (size_t side = 0; side < 2; side++)
        streams[side].direction->vantage = (uint8_t)et_vantage_of(&streams[side]);
}
