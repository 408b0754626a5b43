/*
 * Each direction is in one phase at a time. A phase ends when the receiver takes more, or opens or
 * closes its window; its time then goes to one part of the budget. Only a long or troubled one
 * leaves this file, to be judged in stall.c.
 */
#include "progress.h"

#include "resend.h"
#include "stall.h"

et_scene et_flow_progress_scene(et_flow_progress *progress, et_side from, const et_flow *stretch,
                                const et_judgements *judgements)
{
    return (et_scene){
        .course = &progress->courses[from],
        .from = from,
        .period = progress->period,
        .account = &progress->account,
        .stretch = stretch,
        .direction = &stretch->directions[from],
        .judgements = judgements,
        .next_resend = &progress->next_resend,
    };
}

static inline void enter(et_course *course, et_phase phase, et_moment now)
{
    course->phase = (uint8_t)phase;
    course->since = now;
    course->silence = 0;
    course->has_duplicate_acks = false;
    course->is_filled = false;
}

static inline bool end_wait(const et_scene *scene, et_moment end, bool is_unended)
{
    et_course *course = scene->course;
    const et_time start = course->since.time;
    const bool is_closed = course->phase == ET_PHASE_CLOSED;
    if (end.time - start > (is_closed ? ET_SHORTEST_STALL : ET_MAX_ACK_DELAY) ||
        course->is_eventful) {
        bool is_stall;
        if (!et_stall_judge(scene, end, is_unended, &is_stall))
            return false;
        if (is_stall)
            return true;
    }
    if (is_unended && !course->has_ack)
        return true;
    et_time filled = course->is_filled ? et_min(course->filled_time, end.time) : end.time;
    if (is_closed)
        filled = start;
    course->budget.sending += et_period_overlap(scene->period, start, filled);
    course->budget.window_limited += et_period_overlap(scene->period, filled, end.time);
    return true;
}

static inline void check_window(const et_scene *scene, et_time now, bool knows_scale)
{
    et_course *course = scene->course;
    if (!course->has_ack || !knows_scale)
        return;
    const int64_t size = scene->direction->segment_size;
    const bool is_filled = course->max + size > course->window_end;
    if (is_filled && !course->is_filled)
        course->filled_time = now;
    course->is_filled = is_filled;
}

/* A sender that only waited for the window has used it up one upstream RTT after it passed here. */
static inline void check_window_upstream(const et_scene *scene, et_time now)
{
    et_course *course = scene->course;
    const et_time upstream = course->trip.least_upstream;
    if (now - course->asked_time <= upstream + upstream / 4)
        return;
    course->is_filled_upstream =
        course->asked_end && course->max + scene->direction->segment_size > course->asked_end;
    course->asked_time = now;
    course->asked_end = course->window_end;
}

static inline bool knows_window(const et_scene *scene)
{
    return scene->stretch->directions[et_side_other(scene->from)].knows_window_scale;
}

/* Of a pause at the capture point, one upstream RTT is the ACK's way back and the data's way here.
 */
static inline void end_pause(const et_scene *scene, et_moment now)
{
    et_course *course = scene->course;
    const et_time start = et_max(course->since.time, now.time - course->trip.least_upstream);
    const bool is_limited = course->is_filled_upstream && knows_window(scene) &&
                            now.time - course->since.time <= 2 * course->trip.least_upstream;
    if (course->has_sent)
        *(is_limited ? &course->budget.window_limited : &course->budget.sending) +=
            et_period_overlap(scene->period, start, now.time);
    enter(course, ET_PHASE_OUTSTANDING, now);
}

static et_moment last_resend(const et_course *course, et_moment now)
{
    const et_moment last = course->troubles->resends.last;
    return (et_moment){et_min(et_max(last.time, course->since.time), now.time), last.frame};
}

static inline bool take_original(const et_scene *scene, const et_packet *packet, et_moment now)
{
    et_course *course = scene->course;
    if (course->phase == ET_PHASE_UNHEARD) {
        /* The sender waited until its last copy at least, and no longer than its next timeout. */
        et_moment end = last_resend(course, now);
        if ((now.time - end.time) / 2 <= end.time - course->since.time &&
            course->troubles->resends.tries > 1)
            end = now;
        if (!end_wait(scene, end, false))
            return false;
        enter(course, ET_PHASE_IDLE, end);
    }
    if (course->phase == ET_PHASE_IDLE) {
        if (course->has_sent && now.time - course->since.time > ET_RTO_MARGIN &&
            et_stall_was_upstream(scene, packet, now.time))
            course->phase = ET_PHASE_OUTSTANDING;
        else
            end_pause(scene, now);
    } else if (!course->has_ack && course->max > course->una + !course->una) {
        /* Where the capture lacks the ACKs, new data is the only sign of progress. */
        if (course->is_eventful && !end_wait(scene, now, false))
            return false;
        enter(course, ET_PHASE_OUTSTANDING, now);
    }
    course->last_start = packet->seq;
    course->is_mid_write =
        packet->length >= scene->direction->segment_size && !(packet->flags & ET_TCP_PSH);
    return true;
}

static bool take_resend(et_flow_progress *progress, const et_scene *scene, const et_packet *packet)
{
    et_course *course = scene->course;
    const et_flow *stretch = scene->stretch;
    size_t *next = &progress->next_resend;
    while (*next < stretch->retransmissions.count &&
           stretch->retransmissions.items[*next].frame < packet->frame)
        ++*next;
    if (*next == stretch->retransmissions.count ||
        stretch->retransmissions.items[*next].frame != packet->frame)
        return true;
    const et_range range = et_packet_range(packet);
    if (!course->has_sent)
        course->since = progress->now;
    if (course->phase == ET_PHASE_IDLE || course->phase == ET_PHASE_UNHEARD)
        course->phase = range.end > course->una ? ET_PHASE_OUTSTANDING : ET_PHASE_UNHEARD;
    if (range.start < course->trial_end)
        course->trial_size = course->passed_size;
    /* A resent SYN-ACK shows that the server has not taken the connection, nor any data on it. */
    et_troubles *peer = progress->courses[et_side_other(scene->from)].troubles;
    if (packet->flags & ET_TCP_SYN && peer && peer->resends.count)
        peer->resends.has_syn = true;
    return et_resend_note_down(scene, packet, (*next)++);
}

static inline bool take_data(et_flow_progress *progress, const et_scene *scene,
                             const et_packet *packet)
{
    et_course *course = scene->course;
    const et_range range = et_packet_range(packet);
    if (!course->has_sent && !course->has_ack)
        course->una = course->max = range.start;
    if (course->troubles && packet->length)
        et_losses_add_send(&course->troubles->losses, packet, et_round_trip_now(&course->trip));
    if (packet->role == ET_ROLE_RETRANSMISSION) {
        if (!take_resend(progress, scene, packet))
            return false;
    } else if (range.end > course->una && !take_original(scene, packet, progress->now)) {
        return false;
    }
    check_window_upstream(scene, progress->now.time);
    course->has_sent = true;
    course->has_fin |= (packet->flags & ET_TCP_FIN) != 0;
    course->max = et_max(course->max, range.end);
    if (et_period_holds(scene->period, packet->time))
        course->segments += et_wire_segments(scene->direction, packet->length);
    const uint32_t size = et_wire_size(scene->direction, packet->length);
    if (size > course->trial_size) {
        course->trial_size = size;
        course->trial_end = range.end;
    }
    check_window(scene, progress->now.time, knows_window(scene));
    return true;
}

/* A sender does not use a sliver of a window (RFC 9293, 3.8.6.2), so that is as good as closed. */
static inline bool closes_window(const et_scene *scene, const et_packet *ack)
{
    const et_course *course = scene->course;
    if (ack->window >= scene->direction->segment_size && ack->window)
        return false;
    if (ack->flags & (ET_TCP_SYN | ET_TCP_FIN) || (course->has_fin && ack->ack >= course->max))
        return false;
    return !ack->window || (knows_window(scene) && ack->window < course->widest_window / 4);
}

static inline bool take_ack(const et_scene *scene, const et_packet *ack, et_moment now)
{
    et_course *course = scene->course;
    if (!course->has_sent && !course->has_ack)
        course->una = course->max = ack->ack;
    if (ack->ack < course->una)
        return true;
    const bool advances = ack->ack > course->una;
    const bool is_closed = closes_window(scene, ack);
    const bool was_closed = course->phase == ET_PHASE_CLOSED;
    if (was_closed != is_closed || (advances && !is_closed)) {
        const bool was_lone = course->una == course->last_start && course->max - course->una > 1;
        if (ack->ack > course->max)
            course->una = ack->ack; /* a negative flight tells of a gap in the capture */
        if (was_lone && ack->rtt && !ack->length &&
            now.time - course->since.time < 2 * scene->direction->rtt.min + ET_SHORTEST_STALL)
            course->prompt_lone_acks++;
        if (course->phase != ET_PHASE_IDLE && !end_wait(scene, now, false))
            return false;
        const et_phase open = ack->ack < course->max ? ET_PHASE_OUTSTANDING : ET_PHASE_IDLE;
        enter(course, is_closed ? ET_PHASE_CLOSED : open, now);
    }
    course->silence =
        et_max(course->silence, now.time - et_max(course->heard_time, course->since.time));
    course->heard_time = now.time;
    course->has_duplicate_acks |= ack->is_duplicate_ack || ack->sack_count > ack->has_dsack;
    course->has_ack = true;
    course->una = ack->ack;
    course->max = et_max(course->max, ack->ack);
    course->window_end = ack->ack + ack->window;
    course->widest_window = (uint32_t)et_max(course->widest_window, ack->window);
    if (ack->ack >= course->trial_end)
        course->passed_size = course->trial_size;
    if (ack->rtt > 0)
        et_round_trip_sample(&course->trip, ack->rtt);
    check_window(scene, now.time, knows_window(scene));
    return true;
}

static bool end_waits(const et_scene *scenes, et_moment now)
{
    for (size_t side = 0; side < 2; side++) {
        et_course *course = scenes[side].course;
        et_moment end = now;
        /* Beyond its last try, nothing shows that the sender was still waiting. */
        if (course->phase != ET_PHASE_CLOSED && course->troubles &&
            course->troubles->resends.count &&
            (course->phase == ET_PHASE_UNHEARD || !course->has_ack))
            end = last_resend(course, now);
        if (course->phase != ET_PHASE_IDLE &&
            !end_wait(&scenes[side], end, course->phase != ET_PHASE_UNHEARD))
            return false;
        enter(course, ET_PHASE_IDLE, now);
    }
    return true;
}

/* A client that is refused may try again with the same SYN, so its wait goes on. */
static bool take_reset(et_flow_progress *progress, const et_scene *scenes, const et_packet *reset)
{
    const et_scene *client = &scenes[ET_CLIENT];
    if (reset->from == ET_SERVER && client->direction->has_syn && !client->course->has_ack &&
        !scenes[ET_SERVER].course->has_sent && client->course->max <= 1 + reset->ack)
        return et_resend_note_refusal(client, reset);
    return end_waits(scenes, progress->now);
}

static inline bool take(et_flow_progress *progress, const et_scene *scenes, const et_packet *packet)
{
    const et_scene *own = &scenes[packet->from];
    const et_scene *other = &scenes[!packet->from];
    progress->now = (et_moment){et_max(progress->now.time, packet->time), packet->frame};
    const bool was_waiting = own->course->is_mid_write && packet->role == ET_ROLE_ORIGINAL;
    switch (packet->role) {
    case ET_ROLE_ORIGINAL:
    case ET_ROLE_RETRANSMISSION:
    case ET_ROLE_LATE_ORIGINAL:
        if (!take_data(progress, own, packet))
            return false;
        break;
    case ET_ROLE_CONTROL:
    case ET_ROLE_KEEP_ALIVE:
    case ET_ROLE_WINDOW_PROBE:
        break;
    case ET_ROLE_ICMP:
        return et_resend_note_icmp(own, packet);
    default:
        return true;
    }
    if (packet->flags & ET_TCP_RST)
        return take_reset(progress, scenes, packet);
    if (packet->has_timestamps) {
        et_round_trip_stamp(&other->course->trip, packet);
        et_round_trip_echo(&own->course->trip, packet, was_waiting);
    }
    if (packet->rtt > 0)
        et_round_trip_bound_upstream(&own->course->trip, packet->rtt);
    return !(packet->flags & ET_TCP_ACK) || take_ack(other, packet, progress->now);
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
    for (size_t i = 0; i < stretch->trace.count; i++)
        if (!take(progress, scenes, &stretch->trace.items[i]))
            return false;
    return true;
}

bool et_flow_progress_end(et_flow_progress *progress, const et_flow *flow)
{
    const et_scene scenes[2] = {et_flow_progress_scene(progress, ET_CLIENT, flow, NULL),
                                et_flow_progress_scene(progress, ET_SERVER, flow, NULL)};
    return end_waits(scenes, progress->now);
}
