/* How ACKs move a direction from phase to phase. */
#include "phase.h"

/* A sender does not use a sliver of a window (RFC 9293, 3.8.6.2), so that is as good as closed. */
static inline bool closes_window(const et_scene *scene, const et_packet *ack)
{
    const et_course *course = scene->course;
    if (ack->window >= scene->segment_size && ack->window)
        return false;
    if (ack->flags & (ET_TCP_SYN | ET_TCP_FIN) || (course->has_fin && ack->ack >= course->max))
        return false;
    return !ack->window || (scene->knows_window && ack->window < course->widest_window / 4);
}

bool et_take_ack(const et_scene *scene, const et_packet *ack, et_instant now)
{
    et_course *course = scene->course;
    if (!course->has_sent && !course->has_ack)
        course->una = course->max = ack->ack;
    if (ack->ack < course->una)
        return true;
    const et_seq old_una = course->una;
    const bool advances = ack->ack > old_una;
    const bool is_closed = closes_window(scene, ack);
    const bool was_closed = course->phase == ET_PHASE_CLOSED;
    if (was_closed != is_closed || (advances && !is_closed)) {
        const bool was_lone = course->una == course->last_start && course->max - course->una > 1;
        if (ack->ack > course->max)
            course->una = ack->ack; /* a negative flight tells of a gap in the capture */
        if (was_lone && !course->is_eventful && !ack->length)
            course->prompt_lone_acks++;
        if (course->phase != ET_PHASE_IDLE && !et_phase_end(scene, now, false))
            return false;
        const et_phase open = ack->ack < course->max ? ET_PHASE_OUTSTANDING : ET_PHASE_IDLE;
        et_phase_enter(course, is_closed ? ET_PHASE_CLOSED : open, now);
    }
    /* The receiver's own data does not show that anything reaches it. */
    if (ack->role == ET_ROLE_CONTROL) {
        course->silence =
            et_max(course->silence, now.time - et_max(course->heard_time, course->since.time));
        course->heard_time = now.time;
    }
    course->has_duplicate_acks |= ack->is_duplicate_ack || ack->sack_count > ack->has_dsack;
    /* In a recovery, a cumulative ACK may cover data that waited for a hole to fill. */
    if (ack->rtt > 0 && (ack->sack_count || !course->troubles || old_una >= course->repair_end))
        et_round_trip_sample(&course->trip, ack->rtt);
    course->has_ack = true;
    course->una = ack->ack;
    course->max = et_max(course->max, ack->ack);
    course->window_end = ack->ack + ack->window;
    course->widest_window = (uint32_t)et_max(course->widest_window, ack->window);
    if (ack->ack >= course->trial_end)
        course->passed_size = course->trial_size;
    et_phase_check_window(scene, now.time);
    return true;
}
