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

/* Timestamps against their echoes, which works for a side that sends no data too. */
static void time_echoes(et_view *view)
{
    struct {
        const et_packet *last;
        const et_packet *timed;
    } sides[2] = {0};
    const et_packet *end = view->packets.items + view->packets.count;
    for (const et_packet *packet = view->packets.items; packet < end; packet++) {
        if (!packet->has_timestamps || !et_is_own(packet))
            continue;
        const et_packet *timed = sides[!packet->from].timed;
        if (timed && packet->flags & ET_TCP_ACK && !et_serial_before(packet->tsecr, timed->tsval)) {
            if (packet->tsecr == timed->tsval)
                et_keep_least(&view->stretch.directions[timed->from].downstream,
                              packet->time - timed->time);
            sides[!packet->from].timed = NULL;
        }
        /* Only the first packet of a tick can be timed, and the view may begin after it. */
        const et_packet *last = sides[packet->from].last;
        const bool is_new_tick =
            last ? et_serial_before(last->tsval, packet->tsval) : packet->flags & ET_TCP_SYN;
        if (is_new_tick && !sides[packet->from].timed)
            sides[packet->from].timed = packet;
        if (is_new_tick || !last)
            sides[packet->from].last = packet;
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
