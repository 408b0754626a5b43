/*
 * The capture point cuts the round trip into two loops, one through each end. The one through a
 * host's own stack is far shorter than the one across the network.
 */
#include "path.h"

enum {
    FAR_SHORTER = 6
};

/* A busy host may take this long to answer, and only a local network is as quick. */
#define HOST_DELAY ET_MILLISECOND

/* A longer one is a jump of the clock. The bound also keeps multiples of round trips in range. */
#define LONGEST_LOOP (3600 * ET_SECOND)

static void keep_least(et_time *least, et_time sample)
{
    if (*least == 0 || sample < *least)
        *least = sample;
}

void et_path_sample(et_stream *stream, et_time rtt)
{
    et_direction *direction = stream->direction;
    if (rtt > LONGEST_LOOP || direction->rtt.sum > ET_TIME_MAX - rtt)
        return;
    direction->rtt.samples++;
    direction->rtt.sum += rtt;
    direction->rtt.max = et_max(direction->rtt.max, rtt);
    keep_least(&direction->rtt.min, rtt);
    keep_least(&stream->loop, rtt);

    stream->srtt = stream->srtt ? stream->srtt + (rtt - stream->srtt) / 8 : rtt;
}

void et_path_ping(et_stream *stream, const et_packet *packet)
{
    et_stream *reverse = stream->reverse;
    if (reverse->is_pinging && (packet->flags & ET_TCP_ACK) &&
        !et_serial_before(packet->tsecr, reverse->ping_tsval)) {
        const et_time loop = packet->time - reverse->ping_time;
        if (packet->tsecr == reverse->ping_tsval && loop > 0 && loop <= LONGEST_LOOP)
            keep_least(&reverse->loop, loop);
        reverse->is_pinging = false;
    }
    /* Only the first packet of a tick can be timed, and a mid-flow capture may have missed it. */
    bool is_new_tick = stream->has_tsval ? et_serial_before(stream->last_tsval, packet->tsval)
                                         : (packet->flags & ET_TCP_SYN) != 0;
    if (is_new_tick && !stream->is_pinging) {
        stream->is_pinging = true;
        stream->ping_tsval = packet->tsval;
        stream->ping_time = packet->time;
    }
    if (is_new_tick || !stream->has_tsval)
        stream->last_tsval = packet->tsval;
    stream->has_tsval = true;
}

/* With one loop alone. Holes appear only in data that has crossed some of the network. */
static et_vantage guess_vantage(const et_stream *stream, et_time down, et_time up)
{
    if (down >= HOST_DELAY)
        return stream->has_holes ? ET_VANTAGE_MIDDLE : ET_VANTAGE_SENDER;
    if (down && stream->has_holes)
        return ET_VANTAGE_RECEIVER;
    const bool is_ambiguous = stream->reverse->has_holes || (!down && stream->direction->bytes);
    return up >= HOST_DELAY && !is_ambiguous ? ET_VANTAGE_RECEIVER : ET_VANTAGE_UNKNOWN;
}

et_vantage et_path_vantage(const et_stream *stream)
{
    et_time down = stream->loop;
    et_time up = et_path_upstream(stream);
    if (!down || !up)
        return guess_vantage(stream, down, up);
    if (up <= down / FAR_SHORTER)
        return ET_VANTAGE_SENDER;
    return down <= up / FAR_SHORTER && down < HOST_DELAY ? ET_VANTAGE_RECEIVER : ET_VANTAGE_MIDDLE;
}
