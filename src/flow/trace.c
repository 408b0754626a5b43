#include "eifeltrace/flow/trace.h"

#include "eifeltrace/base/sort.h"

static int by_frame(const void *key, const void *item)
{
    const uint64_t frame = *(const uint64_t *)key;
    const et_packet *packet = item;
    return (frame > packet->frame) - (frame < packet->frame);
}

static int by_frame_and_seq(const void *a, const void *b)
{
    const et_packet *first = a;
    const et_packet *second = b;
    if (first->frame != second->frame)
        return ET_COMPARE(first->frame, second->frame);
    return first->from != second->from ? ET_COMPARE(first->from, second->from)
                                       : ET_COMPARE(first->seq, second->seq);
}

void et_trace_sort(et_trace *trace)
{
    for (size_t i = 1; i < trace->count; i++) {
        if (trace->items[i].frame < trace->items[i - 1].frame) {
            ET_SORT(trace, by_frame_and_seq);
            return;
        }
    }
}

const et_packet *et_trace_find(const et_trace *trace, uint64_t frame)
{
    if (trace->count == 0)
        return NULL;
    return bsearch(&frame, trace->items, trace->count, sizeof *trace->items, by_frame);
}
