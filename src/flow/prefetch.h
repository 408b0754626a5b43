/* Asks the processor for the memory that a stream's next packet will touch. */
#ifndef EIFELTRACE_FLOW_PREFETCH_H
#define EIFELTRACE_FLOW_PREFETCH_H

#include "resends.h"

static inline void et_prefetch_stream(const et_stream *stream)
{
    if (stream->una < stream->max || stream->max > 1)
        et_range_map_prefetch(&stream->spans);
    if (stream->is_recovering)
        et_prefetch(stream->recovery, sizeof *stream->recovery);
}

/* One level deeper: call it a while after et_prefetch_stream(). */
static inline void et_prefetch_recovery(const et_stream *stream)
{
    if (!stream->is_recovering)
        return;
    const et_recovery *recovery = stream->recovery;
    const et_flow *flow = stream->flow;
    et_prefetch(&flow->episodes.items[recovery->episode], sizeof(et_episode));
    et_prefetch(&flow->retransmissions.items[flow->retransmissions.count - 1],
                2 * sizeof(et_retransmission));
    et_prefetch(recovery->fresh.items, 1);
    if (recovery->answered.count)
        et_prefetch(&recovery->answered.items[recovery->answered.count - 1], 1);
    et_prefetch(&recovery->links.items[recovery->links.count - 1], 1);
    et_range_map_prefetch(&recovery->pieces);
}

#endif
