#include "hindsight.h"

#include <math.h>

enum {
    /* Bounds each search, in packets or retransmissions. */
    LOOKAHEAD = 256,
    TICKS_FOR_RATE = 16,
};

/* The next retransmission of this side at or after `*index`, up to a time. */
static const et_retransmission *look_ahead(const et_scene *scene, size_t *index, et_time until)
{
    if (!scene->judgements)
        return NULL;
    const size_t end = *scene->next_resend + LOOKAHEAD;
    for (; *index < scene->stretch->retransmissions.count && *index < end; ++*index) {
        const et_retransmission *resend = &scene->stretch->retransmissions.items[*index];
        if (resend->time > until)
            break;
        if (resend->from == scene->from)
            return resend;
    }
    return NULL;
}

/* How far into the silence the sender stamped this packet; negative if its clock is not known.
 */
static et_time stamped_after(const et_scene *scene, const et_packet *original)
{
    const et_round_trip *stamps = &scene->peer->trip;
    const int64_t ticks = et_serial_diff(stamps->newest_tsval, stamps->first_tsval);
    const et_time span = stamps->newest_tsval_time - stamps->first_tsval_time;
    const int64_t more = et_serial_diff(original->tsval, stamps->newest_tsval);
    if (!original->has_timestamps || !stamps->has_tsval || ticks < TICKS_FOR_RATE || span <= 0 ||
        more < 0)
        return -1;

    const double last = (double)(stamps->newest_tsval_time - scene->course->since.time);
    return (et_time)fmax(
        0, fmin(last + (double)span / (double)ticks * (double)more, (double)ET_TIME_MAX));
}

/* Without timestamps: a timer's copies cannot follow their original so closely, unless all were
 * held up on the way. */
static bool was_held_up(const et_scene *scene, const et_packet *original, et_time silence,
                        et_time rtt)
{
    const et_time stamped = stamped_after(scene, original);
    if (stamped >= 0)
        return stamped < silence / 4 && silence - stamped > rtt + ET_MAX_ACK_DELAY;
    size_t copies = 0;
    const et_retransmission *resend;
    for (size_t i = *scene->next_resend;
         (resend = look_ahead(scene, &i, original->time + silence / 2)); i++) {
        if (scene->judgements->retransmissions[i].verdict != ET_VERDICT_SPURIOUS ||
            resend->trigger == ET_TRIGGER_FAST || resend->seq < original->seq)
            continue;
        /* A probe takes two round trips, and a timeout the margin more. */
        const et_time soonest = 3 * rtt / 2 + (copies++ ? ET_RTO_MARGIN : 0);
        if (scene->course->is_mid_write || resend->time - original->time < soonest)
            return true;
    }
    return false;
}

/*
 * The copy of a segment that never got here looks like an original. But a timeout leaves a window
 * of one segment, and then the rest of the flight is repaired. An application starts with more.
 */
static bool was_timeout(const et_scene *scene, const et_packet *original, et_time rtt)
{
    const et_trace *trace = &scene->stretch->trace;
    const et_time upstream = scene->course->trip.least_upstream;
    if (!upstream || (original->flags & ET_TCP_PSH && original->length < scene->segment_size))
        return false;
    const et_packet *end = original + et_min(trace->items + trace->count - original, LOOKAHEAD);
    for (const et_packet *next = original + 1;
         next < end && next->time - original->time < upstream * 3 / 4; next++)
        if (next->from == original->from && next->length)
            return false;
    size_t i = *scene->next_resend;
    return look_ahead(scene, &i, original->time + ET_STALL_RTTS * rtt + ET_RTO_MARGIN) &&
           scene->judgements->retransmissions[i].lost == ET_LOST_BEFORE;
}

bool et_hindsight_shows_stall(const et_scene *scene, const et_packet *original, et_time now)
{
    et_course *course = scene->course;
    const et_time silence = now - course->since.time;
    const et_time rtt = et_round_trip_now(&course->trip);
    if (silence < 2 * rtt + ET_RTO_MARGIN || scene->direction->vantage == ET_VANTAGE_SENDER)
        return false;
    if (original->seq > course->max)
        return course->is_mid_write;
    if (!course->troubles || !was_timeout(scene, original, rtt)) {
        course->is_held_up = was_held_up(scene, original, silence, rtt);
        return course->is_held_up;
    }
    et_ack_wait_resends *resends = &course->troubles->resends;
    et_ack_wait_add_resend(resends, original, scene->direction, true, course->heard_time);
    resends->genuine = resends->lost_before = 1;
    course->is_eventful = true;
    return true;
}

uint32_t et_hindsight_count_lost(const et_scene *scene, const et_ack_wait *wait, et_seq *recover)
{
    uint32_t count = 0;
    const et_time patience = ET_STALL_RTTS * wait->rtt + ET_RTO_MARGIN;
    et_time until = wait->end.time + patience;
    const et_retransmission *resend;
    for (size_t i = *scene->next_resend; (resend = look_ahead(scene, &i, until)); i++) {
        const et_judgement *judgement = &scene->judgements->retransmissions[i];
        if (resend->seq >= *recover) {
            if (resend->time > wait->end.time + patience || judgement->lost != ET_LOST_BEFORE)
                break;
            *recover = et_max(resend->seq + resend->length,
                              scene->stretch->episodes.items[resend->episode].outstanding.end);
        }
        count += judgement->verdict == ET_VERDICT_GENUINE;
        until = resend->time + patience;
    }
    return count;
}
