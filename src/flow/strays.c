#include "strays.h"

#include <stdlib.h>

/* What may be in flight: at least, and where the window's scale is not known. */
#define LEAST_REACH (INT64_C(1) << 18)
#define UNKNOWN_REACH (INT64_C(1) << 24)

static int64_t reach(const et_stream *stream)
{
    const bool knows_window = stream->has_ack && stream->reverse->direction->knows_window_scale;
    return knows_window ? et_max(LEAST_REACH, 4 * (int64_t)stream->window) : UNKNOWN_REACH;
}

/* A leap past all that could be in flight is a gap in the capture if a second packet agrees. */
static bool is_unconfirmed_leap(et_stream *stream, et_seq seq)
{
    if (seq <= stream->max + LEAST_REACH || seq <= stream->max + reach(stream))
        return false;
    const bool is_confirmed = seq != stream->leap && llabs(seq - stream->leap) <= reach(stream) &&
                              stream->leap > stream->max;
    stream->leap = seq;
    return !is_confirmed;
}

static bool is_far_behind(const et_stream *stream, et_seq seq)
{
    return seq < stream->una - UNKNOWN_REACH && seq < stream->una - reach(stream) &&
           stream->has_ack;
}

bool et_is_stray_data(et_stream *stream, const et_packet *packet)
{
    if (stream->direction->has_syn &&
        (packet->seq < 0 || (packet->seq > 0 && packet->flags & ET_TCP_SYN)))
        return true;
    return is_far_behind(stream, packet->seq) || is_unconfirmed_leap(stream, packet->seq);
}

bool et_is_stray_ack(et_stream *stream, const et_packet *packet)
{
    const et_direction *direction = stream->direction;
    if (direction->has_syn && packet->ack <= 0)
        return true;
    /* Until the SYN is answered, nothing else can be. */
    if (direction->has_syn && !stream->has_ack && !stream->reverse->direction->has_syn &&
        stream->max == 1)
        return packet->ack != 1;
    return is_far_behind(stream, packet->ack) || is_unconfirmed_leap(stream, packet->ack);
}
