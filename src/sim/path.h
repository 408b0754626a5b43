/*
 * One direction of the path. A packet meets, in this order: the hiccup, random loss, reordering,
 * duplication, the tail-drop queue, the link with its frame errors, and the delay.
 */
#ifndef EIFELTRACE_SIM_PATH_H
#define EIFELTRACE_SIM_PATH_H

#include "dice.h"
#include "events.h"

/* Set the first five fields, and leave the others zero. */
typedef struct {
    const et_sim_settings *settings;
    et_sim_end from;
    et_sim_events *events;
    et_sim_drops *drops;
    et_sim_dice dice;
    int64_t queued; /* the packet being sent included */
    et_time link_free;
    et_time last_reliable_arrival;
    et_sim_packet held;
    int64_t overtakers_due; /* 0 while no packet is held back */
    bool has_reordered;
} et_sim_path;

/* Schedules an ET_SIM_EVENT_ARRIVE for each copy that gets through. */
void et_sim_path_send(et_sim_path *path, et_time now, const et_sim_packet *packet);

/* For ET_SIM_EVENT_RELEASE. */
void et_sim_path_release(et_sim_path *path, et_time now, const et_sim_packet *packet);

/* For ET_SIM_EVENT_DEQUEUE. */
void et_sim_path_dequeue(et_sim_path *path);

/* Lets go a packet that still waits to be overtaken. */
void et_sim_path_flush(et_sim_path *path, et_time now);

#endif
