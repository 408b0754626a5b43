#include "eifeltrace/flow/trace.h"

#include <stdlib.h>

static int by_frame(const void *key, const void *item)
{
    const uint64_t frame = *(const uint64_t *)key;
    const et_packet *packet = item;
    return (frame > packet->frame) - (frame < packet->frame);
}

const et_packet *et_trace_find(const et_trace *trace, uint64_t frame)
{
    if (trace->count == 0)
        return NULL;
    return bsearch(&frame, trace->items, trace->count, sizeof *trace->items, by_frame);
}
