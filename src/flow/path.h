/* Round trips, and from them where on the path the capture was taken. */
#ifndef EIFELTRACE_FLOW_PATH_H
#define EIFELTRACE_FLOW_PATH_H

#include "stream.h"

/* Bytes that were sent once were acknowledged `rtt` after they passed. */
void et_path_sample(et_stream *stream, et_time rtt);

/* Times timestamps against their echoes, which works for a side that sends no data too. */
void et_path_ping(et_stream *stream, const et_packet *packet);

/* The least time in which the sender can react to an ACK that passes; 0 if not known. */
static inline et_time et_path_upstream(const et_stream *stream)
{
    return stream->reverse->loop;
}

/* As the sender sees it; 0 if not known. */
static inline et_time et_path_round_trip(const et_stream *stream)
{
    return stream->srtt + et_path_upstream(stream);
}

et_vantage et_path_vantage(const et_stream *stream);

#endif
