#include "progress.h"

#include "phase.h"
#include "resend.h"

et_scene et_flow_progress_scene(et_flow_progress *progress, et_side from, const et_flow *stretch,
                                const et_judgements *judgements)
{
    return (et_scene){
        .course = &progress->courses[from],
        .peer = &progress->courses[et_side_other(from)],
        .from = from,
        .segment_size = stretch->directions[from].segment_size,
        .knows_window = stretch->directions[et_side_other(from)].knows_window_scale,
        .period = progress->period,
        .account = &progress->account,
        .stretch = stretch,
        .direction = &stretch->directions[from],
        .judgements = judgements,
        .next_resend = &progress->next_resend,
    };
}

static bool end_waits(const et_scene *scenes, et_instant now)
{
    for (size_t side = 0; side < 2; side++) {
        et_course *course = scenes[side].course;
        et_instant end = now;
        /* Beyond its last try, nothing shows that the sender was still waiting. */
        if (course->phase != ET_PHASE_CLOSED && course->troubles &&
            course->troubles->resends.count &&
            (course->phase == ET_PHASE_UNHEARD || !course->has_ack))
            end = et_phase_last_resend(course, now);
        if (course->phase != ET_PHASE_IDLE &&
            !et_phase_end(&scenes[side], end, course->phase != ET_PHASE_UNHEARD))
            return false;
        et_phase_enter(course, ET_PHASE_IDLE, now);
    }
    return true;
}

/* A client that is refused may try again with the same SYN, so its wait goes on. */
static bool take_reset(const et_scene *scenes, const et_packet *reset, et_instant now)
{
    const et_scene *client = &scenes[ET_CLIENT];
    if (reset->from == ET_SERVER && client->direction->has_syn && !client->course->has_ack &&
        !scenes[ET_SERVER].course->has_sent && client->course->max <= 1 + reset->ack)
        return et_resend_note_refusal(client, reset);
    return end_waits(scenes, now);
}

static inline bool is_of_flow(et_role role)
{
    return role != ET_ROLE_NETWORK_COPY && role != ET_ROLE_CAPTURE_COPY && role != ET_ROLE_STRAY;
}

static inline bool take(const et_scene *scenes, const et_packet *packet, et_instant now)
{
    const et_scene *own = packet->from ? &scenes[ET_SERVER] : &scenes[ET_CLIENT];
    const et_scene *other = packet->from ? &scenes[ET_CLIENT] : &scenes[ET_SERVER];
    et_course *course = own->course;
    et_course *peer = own->peer;
    const et_role role = packet->role;
    const bool was_waiting = course->is_mid_write && role == ET_ROLE_ORIGINAL;
    if (role == ET_ROLE_CONTROL || role == ET_ROLE_KEEP_ALIVE || role == ET_ROLE_WINDOW_PROBE) {
        if (packet->seq <= course->max)
            course->drained = now;
    } else if (!et_take_usual_send(own, packet, now.time)) {
        if (role == ET_ROLE_ICMP)
            return et_resend_note_icmp(own, packet);
        if (!is_of_flow(role))
            return true;
        if (!et_take_send(own, packet, now))
            return false;
    }
    if (packet->flags & ET_TCP_RST)
        return take_reset(scenes, packet, now);
    if (packet->has_timestamps) {
        et_round_trip_stamp(&peer->trip, packet);
        et_round_trip_echo(&course->trip, packet, was_waiting);
    }
    /* The ACK on data mostly says nothing new. */
    if (packet->length && packet->ack == peer->una && !packet->sack_count && peer->has_ack &&
        packet->ack + packet->window == peer->window_end)
        return true;
    et_round_trip_bound_upstream(&course->trip, packet->rtt);
    return !(packet->flags & ET_TCP_ACK) || et_take_ack(other, packet, now);
}

bool et_flow_progress_follow(et_flow_progress *progress, const et_flow *stretch,
                             const et_judgements *judgements)
{
    const et_scene scenes[2] = {et_flow_progress_scene(progress, ET_CLIENT, stretch, judgements),
                                et_flow_progress_scene(progress, ET_SERVER, stretch, judgements)};
    for (size_t i = 0; i < stretch->retransmissions.count; i++)
        if (!et_scene_prepare(&scenes[stretch->retransmissions.items[i].from]))
            return false;
    progress->next_resend = 0;
    et_instant now = progress->now;
    for (size_t i = 0; i < stretch->trace.count; i++) {
        const et_packet *packet = &stretch->trace.items[i];
        now = (et_instant){et_max(now.time, packet->time), packet->frame};
        if (!take(scenes, packet, now))
            return false;
    }
    progress->now = now;
    return true;
}

bool et_flow_progress_end(et_flow_progress *progress, const et_flow *flow)
{
    const et_scene scenes[2] = {et_flow_progress_scene(progress, ET_CLIENT, flow, NULL),
                                et_flow_progress_scene(progress, ET_SERVER, flow, NULL)};
    return end_waits(scenes, progress->now);
}
