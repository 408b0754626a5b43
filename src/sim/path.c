#include "path.h"
#include "radio.h"
#include "wire.h"

static et_time sending_time(const et_sim_path_settings *path, int64_t bytes)
{
    /* Far longer than any flow waits, and short enough that a full queue cannot overflow a sum. */
    const double longest = 3600.0 * ET_SECOND;
    const double time = (double)bytes * 8 * ET_SECOND / (double)path->rate;
    return (et_time)(time < longest ? time : longest);
}

static void enqueue(et_sim_path *path, et_time now, const et_sim_packet *packet)
{
    const et_sim_path_settings *settings = &path->settings->path;
    if (path->queued > settings->queue) {
        path->drops->overflowed++;
        return;
    }
    const int64_t size = et_sim_wire_size(&path->settings->ends, packet);
    const et_sim_crossing crossing = et_sim_radio_cross(settings, &path->dice, size, packet->dscp);
    path->queued++;
    path->link_free = et_max(path->link_free, now) + sending_time(settings, crossing.bytes);
    et_sim_events_add(path->events, path->link_free, ET_SIM_EVENT_DEQUEUE, packet);
    if (crossing.is_damaged) {
        path->drops->damaged++;
        return;
    }
    et_time arrival = path->link_free + settings->delay + crossing.delay;
    /* ARQ delivers in order, so one damaged frame holds up the protected packets behind it. */
    if (crossing.is_reliable)
        arrival = path->last_reliable_arrival = et_max(arrival, path->last_reliable_arrival);
    et_sim_events_add(path->events, arrival, ET_SIM_EVENT_ARRIVE, packet);
}

static void duplicate(et_sim_path *path, et_time now, const et_sim_packet *packet)
{
    enqueue(path, now, packet);
    if (et_sim_dice_chance(&path->dice, path->settings->path.duplication))
        enqueue(path, now, packet);
}

static bool is_chosen_to_reorder(et_sim_path *path, et_time now)
{
    const et_sim_path_settings *settings = &path->settings->path;
    return settings->reorder.length > 0 && now >= settings->reorder.start &&
           (!path->has_reordered || et_sim_dice_chance(&path->dice, settings->reorder.chance));
}

static void reorder(et_sim_path *path, et_time now, const et_sim_packet *packet)
{
    const bool is_data = et_sim_packet_payload(packet) > 0;
    if (is_data && path->overtakers_due == 0 && is_chosen_to_reorder(path, now)) {
        path->held = *packet;
        path->overtakers_due = path->settings->path.reorder.length;
        path->has_reordered = true;
        return;
    }
    duplicate(path, now, packet);
    if (is_data && path->overtakers_due > 0 && --path->overtakers_due == 0)
        duplicate(path, now, &path->held);
}

static bool has_hiccups(const et_sim_path *path)
{
    const et_sim_hiccup_direction spared =
        path->from == ET_SIM_SENDER ? ET_SIM_HICCUP_ACKS : ET_SIM_HICCUP_DATA;
    return path->settings->path.hiccup.length > 0 &&
           path->settings->path.hiccup.direction != spared;
}

void et_sim_path_send(et_sim_path *path, et_time now, const et_sim_packet *packet)
{
    const et_time start = path->settings->path.hiccup.start;
    const et_time end = start + path->settings->path.hiccup.length;
    /* The end is included, or a packet sent at that instant could overtake the held ones. */
    if (has_hiccups(path) && start <= now && now <= end)
        et_sim_events_add(path->events, end, ET_SIM_EVENT_RELEASE, packet);
    else
        et_sim_path_release(path, now, packet);
}

void et_sim_path_release(et_sim_path *path, et_time now, const et_sim_packet *packet)
{
    const et_sim_path_settings *settings = &path->settings->path;
    const double loss = path->from == ET_SIM_SENDER ? settings->loss : settings->ack_loss;
    if (et_sim_dice_chance(&path->dice, loss))
        path->drops->lost++;
    else
        reorder(path, now, packet);
}

void et_sim_path_dequeue(et_sim_path *path)
{
    path->queued--;
}

void et_sim_path_flush(et_sim_path *path, et_time now)
{
    if (path->overtakers_due > 0)
        duplicate(path, now, &path->held);
    path->overtakers_due = 0;
}
