#include "events.h"

static bool precedes(const et_sim_event *a, const et_sim_event *b)
{
    return a->time != b->time ? a->time < b->time : a->order < b->order;
}

void et_sim_events_add(et_sim_events *events, et_time time, et_sim_event_kind kind,
                       const et_sim_packet *packet)
{
    const et_sim_event event = {time, events->scheduled++, kind, *packet};
    const et_sim_event *room = ET_ARRAY_PUSH(&events->heap);
    if (!room) {
        events->is_out_of_memory = true;
        return;
    }
    et_sim_event *heap = events->heap.items;
    size_t at = events->heap.count - 1;
    for (; at > 0 && precedes(&event, &heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = event;
}

bool et_sim_events_take(et_sim_events *events, et_sim_event *next)
{
    if (events->heap.count == 0)
        return false;
    et_sim_event *heap = events->heap.items;
    const size_t count = --events->heap.count;
    const et_sim_event last = heap[count];
    *next = heap[0];
    size_t at = 0;
    for (size_t child = 1; child < count; child = 2 * at + 1) {
        if (child + 1 < count && precedes(&heap[child + 1], &heap[child]))
            child++;
        if (!precedes(&heap[child], &last))
            break;
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = last;
    return true;
}
