/*
 * Each direction is in one phase at a time. A phase ends when the receiver takes more, or opens or
 * closes its window; its time then goes to one part of the budget. Only a long or eventful one is
 * judged as a stall. Every failure is a lack of memory.
 */
#ifndef EIFELTRACE_DIAGNOSE_PHASE_H
#define EIFELTRACE_DIAGNOSE_PHASE_H

#include "stall.h"

/* In sends.c: a packet of the scene's side that uses sequence space. */
bool et_take_send(const et_scene *scene, const et_packet *packet, et_instant now);

/* The same for a full segment of new data amid a flight. Returns whether it was one, and cannot
 * fail.
 */
bool et_take_usual_send(const et_scene *scene, const et_packet *packet, et_time now);

/* In acks.c: a packet of the other side that has an ACK. */
bool et_take_ack(const et_scene *scene, const et_packet *ack, et_instant now);

static inline void et_phase_enter(et_course *course, et_phase phase, et_instant now)
{
    course->phase = (uint8_t)phase;
    course->since = now;
    course->silence = 0;
    course->has_duplicate_acks = false;
    course->is_filled = course->is_held_up = false;
}

static inline bool et_phase_end(const et_scene *scene, et_instant end, bool is_unended)
{
    et_course *course = scene->course;
    const et_time start = course->since.time;
    const bool is_closed = course->phase == ET_PHASE_CLOSED;
    if (end.time - start > (is_closed ? ET_SHORTEST_STALL : ET_MAX_ACK_DELAY) ||
        course->is_eventful || course->is_held_up) {
        bool is_stall;
        if (!et_stall_judge(scene, end, is_unended, &is_stall))
            return false;
        if (is_stall)
            return true;
    }
    if (is_unended && !course->has_ack)
        return true;
    et_time filled =
        course->is_filled ? et_max(start, et_min(course->filled_time, end.time)) : end.time;
    if (is_closed)
        filled = start;
    course->budget.sending += et_period_overlap(scene->period, start, filled);
    if (filled < end.time)
        course->budget.window_limited += et_period_overlap(scene->period, filled, end.time);
    return true;
}

static inline void et_phase_check_window(const et_scene *scene, et_time now)
{
    et_course *course = scene->course;
    if (!course->has_ack || !scene->knows_window)
        return;
    const int64_t size = scene->segment_size;
    const bool is_filled = course->max + size > course->window_end;
    if (is_filled && !course->is_filled)
        course->filled_time = now;
    course->is_filled = is_filled;
}

static inline et_instant et_phase_last_resend(const et_course *course, et_instant now)
{
    const et_instant last = course->troubles ? course->troubles->resends.last : now;
    return (et_instant){et_min(et_max(last.time, course->since.time), now.time), last.frame};
}

#endif
