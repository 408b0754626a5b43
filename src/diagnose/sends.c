/* How data moves a direction from phase to phase. */
#include "hindsight.h"
#include "phase.h"
#include "resend.h"

enum {
    MOST_DISPLACED = 256
};

/* A sender that only waited for the window has used it up one upstream RTT after it passed here. */
static inline void check_window_upstream(const et_scene *scene, et_time now)
{
    et_course *course = scene->course;
    const et_time upstream = course->trip.least_upstream;
    if (now - course->asked_time <= upstream + upstream / 4)
        return;
    course->is_filled_upstream =
        course->asked_end && course->max + scene->segment_size > course->asked_end;
    course->asked_time = now;
    course->asked_end = course->window_end;
}

/* Of a pause at the capture point, one upstream RTT is the ACK's way back and the data's way here.
 */
static inline void end_pause(const et_scene *scene, et_instant now)
{
    et_course *course = scene->course;
    const et_time upstream = et_max(course->trip.least_upstream, course->trip.echo);
    const bool had_more =
        course->is_mid_write && now.time - course->since.time < upstream + ET_MAX_ACK_DELAY;
    const et_time start =
        had_more ? course->since.time : et_max(course->since.time, now.time - upstream);
    const bool is_limited = course->is_filled_upstream && scene->knows_window &&
                            now.time - course->since.time <= 2 * course->trip.least_upstream;
    if (course->has_sent)
        *(is_limited ? &course->budget.window_limited : &course->budget.sending) +=
            et_period_overlap(scene->period, start, now.time);
    et_phase_enter(course, ET_PHASE_OUTSTANDING, now);
}

static inline bool take_original(const et_scene *scene, const et_packet *packet, et_instant now)
{
    et_course *course = scene->course;
    if (course->phase == ET_PHASE_UNHEARD && course->troubles) {
        /* The sender waited until its last copy at least, and no longer than its next timeout. */
        et_instant end = et_phase_last_resend(course, now);
        if ((now.time - end.time) / 2 <= end.time - course->since.time &&
            course->troubles->resends.tries > 1)
            end = now;
        if (!et_phase_end(scene, end, false))
            return false;
        et_phase_enter(course, ET_PHASE_IDLE, end);
    }
    if (course->phase == ET_PHASE_IDLE) {
        if (course->has_sent && now.time - course->since.time > ET_RTO_MARGIN &&
            et_hindsight_shows_stall(scene, packet, now.time))
            course->phase = ET_PHASE_OUTSTANDING;
        else
            end_pause(scene, now);
    } else if (!course->has_ack && course->max > course->una + !course->una) {
        /* Where the capture lacks the ACKs, new data is the only sign of progress. */
        const bool is_busy = course->is_eventful || now.time - course->since.time < ET_RTO_MARGIN;
        if (is_busy && !et_phase_end(scene, now, false))
            return false;
        et_phase_enter(course, ET_PHASE_OUTSTANDING, now);
    }
    course->last_start = packet->seq;
    course->is_mid_write =
        packet->length && packet->length >= scene->segment_size && !(packet->flags & ET_TCP_PSH);
    return true;
}

/* It is the next, unless the trace was sorted by frame and the packets passed in another order. */
static size_t find_resend(const et_flow *stretch, size_t next, uint64_t frame)
{
    const size_t count = stretch->retransmissions.count;
    for (size_t step = 0; step < MOST_DISPLACED; step++) {
        if (next + step < count && stretch->retransmissions.items[next + step].frame == frame)
            return next + step;
        if (step < next && stretch->retransmissions.items[next - step - 1].frame == frame)
            return next - step - 1;
    }
    return count;
}

static bool take_resend(const et_scene *scene, const et_packet *packet, et_instant now)
{
    et_course *course = scene->course;
    const et_flow *stretch = scene->stretch;
    size_t *next = scene->next_resend;
    const size_t index = find_resend(stretch, *next, packet->frame);
    if (index == stretch->retransmissions.count)
        return true;
    *next = index < *next ? *next : index + 1;
    const et_range range = et_packet_range(packet);
    if (!course->has_sent)
        course->since = now;
    /* A whole small message may have been written at any time in the pause, up to one RTO ago. */
    if (course->phase == ET_PHASE_IDLE && range.start >= course->max && !course->is_mid_write &&
        packet->flags & ET_TCP_PSH &&
        packet->length < et_max(scene->segment_size, scene->direction->mss * 3 / 4))
        course->since.time =
            et_max(course->since.time, now.time - et_round_trip_now(&course->trip) - ET_RTO_MARGIN);
    if (course->phase == ET_PHASE_IDLE || course->phase == ET_PHASE_UNHEARD)
        course->phase = range.end > course->una ? ET_PHASE_OUTSTANDING : ET_PHASE_UNHEARD;
    course->repair_end = course->max;
    if (range.start < course->trial_end)
        course->trial_size = course->passed_size;
    /* A resent SYN-ACK shows that the server has not taken the connection, nor any data on it. */
    et_troubles *peer = scene->peer->troubles;
    if (packet->flags & ET_TCP_SYN && peer && peer->resends.count)
        peer->resends.has_syn = true;
    return et_resend_note_down(scene, packet, index);
}

bool et_take_usual_send(const et_scene *scene, const et_packet *packet, et_time now)
{
    et_course *course = scene->course;
    const uint32_t length = packet->length;
    if (packet->role != ET_ROLE_ORIGINAL || (packet->flags & ~ET_TCP_PSH) != ET_TCP_ACK ||
        course->phase != ET_PHASE_OUTSTANDING || !course->has_ack || packet->seq != course->max ||
        length != scene->segment_size || length != course->trial_size)
        return false;
    if (course->troubles)
        et_losses_add_send(&course->troubles->losses, packet, et_round_trip_now(&course->trip));
    course->has_sent = true;
    course->last_start = packet->seq;
    course->is_mid_write = !(packet->flags & ET_TCP_PSH);
    check_window_upstream(scene, now);
    course->max += length;
    course->segments += et_period_holds(scene->period, packet->time);
    et_phase_check_window(scene, now);
    return true;
}

bool et_take_send(const et_scene *scene, const et_packet *packet, et_instant now)
{
    et_course *course = scene->course;
    const et_range range = et_packet_range(packet);
    if (!course->has_sent && !course->has_ack)
        course->una = course->max = range.start;
    if (course->phase == ET_PHASE_IDLE && range.end > course->una &&
        course->drained.time > course->since.time)
        course->since = course->drained;
    if (course->troubles && packet->length)
        et_losses_add_send(&course->troubles->losses, packet, et_round_trip_now(&course->trip));
    if (packet->role == ET_ROLE_RETRANSMISSION) {
        if (!take_resend(scene, packet, now))
            return false;
    } else if (range.end > course->una && !take_original(scene, packet, now)) {
        return false;
    }
    check_window_upstream(scene, now.time);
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
    et_phase_check_window(scene, now.time);
    return true;
}
