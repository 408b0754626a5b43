/* What happens next: a heap by time, and among equal times by order of scheduling. */
#ifndef EIFELTRACE_SIM_EVENTS_H
#define EIFELTRACE_SIM_EVENTS_H

#include "packet.h"

typedef enum {
    ET_SIM_EVENT_WAKE,    /* a timer of the packet's flow may be due */
    ET_SIM_EVENT_RELEASE, /* the hiccup lets the packet go */
    ET_SIM_EVENT_DEQUEUE, /* the link has sent the packet */
    ET_SIM_EVENT_ARRIVE,
} et_sim_event_kind;

typedef struct {
    et_time time;
    uint64_t order;
    et_sim_event_kind kind;
    et_sim_packet packet;
} et_sim_event;

/* Zero is empty; release it with free(events.heap.items). */
typedef struct {
    ET_ARRAY(et_sim_event) heap;
    uint64_t scheduled;
    bool is_out_of_memory; /* an event was lost */
} et_sim_events;

void et_sim_events_add(et_sim_events *events, et_time time, et_sim_event_kind kind,
                       const et_sim_packet *packet);

/* False when none is left. */
bool et_sim_events_take(et_sim_events *events, et_sim_event *next);

#endif
