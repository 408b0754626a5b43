/*
 * A wait lasts from one advance of the cumulative ACK to the next. It is a stall if the sender's
 * timer ran out in it, or if it took clearly longer than a round trip. Its kind is the first that
 * fits the evidence, and claims the retransmissions in it and those that repair its damage.
 */
#include "stall.h"

#include "hindsight.h"
#include "kinds/kinds.h"

#include <stdlib.h>

enum {
    CALM_SEGMENTS = 32
};

bool et_scene_prepare(const et_scene *scene)
{
    if (!*scene->account)
        *scene->account = calloc(1, sizeof **scene->account);
    if (!scene->course->troubles) {
        scene->course->troubles = calloc(1, sizeof *scene->course->troubles);
        if (scene->course->troubles)
            scene->course->troubles->recover = INT64_MIN;
    }
    return *scene->account && scene->course->troubles;
}

static bool is_long(const et_scene *scene, const et_ack_wait *wait)
{
    const et_time duration = et_ack_wait_duration(wait);
    if (wait->resends.timeouts && duration > wait->rtt)
        return true;
    if (wait->resends.tries && duration > 2 * wait->rtt + ET_SHORTEST_STALL)
        return true;
    if (scene->course->is_held_up)
        return true;
    if (wait->resends.count || wait->is_window_closed)
        return duration > ET_STALL_RTTS * wait->rtt + ET_SHORTEST_STALL;
    /* Nothing was resent, so the sender may have had ACKs that the capture lacks. */
    const et_rtt *rtt = &scene->direction->rtt;
    if (wait->is_unended || !rtt->samples || wait->flight < 0 || !scene->course->trip.smoothed)
        return false;
    /* On a slow link the first full segments take far longer than the handshake did. */
    const et_time usual = et_min(rtt->sum / (et_time)rtt->samples, ET_LONGEST_RTT);
    const et_time expected = 2 * et_max(wait->rtt, usual);
    return duration > expected + ET_MAX_ACK_DELAY && duration < 4 * expected + ET_SLOWEST_TIMER;
}

static et_trouble kind_of(const et_ack_wait *wait)
{
    const et_ack_wait_resends *resends = &wait->resends;
    if (wait->is_window_closed)
        return ET_TROUBLE_ZERO_WINDOW;
    if (resends->has_syn)
        return ET_TROUBLE_HANDSHAKE;
    if (et_mtu_explains(wait))
        return ET_TROUBLE_MTU;
    if (resends->discarded && resends->discarded * 2 >= resends->genuine)
        return ET_TROUBLE_DISCARDED;
    if (et_outage_explains(wait))
        return ET_TROUBLE_OUTAGE;
    if (!resends->count)
        return ET_TROUBLE_DELAY;
    if (et_ack_loss_explains(wait))
        return ET_TROUBLE_ACK_LOSS;
    return resends->spurious > resends->genuine ? resends->last_kind : ET_TROUBLE_LOSS;
}

bool et_stall_flush(const et_scene *scene)
{
    et_troubles *troubles = scene->course->troubles;
    for (size_t i = 0; i < troubles->pending.count; i++)
        if (!et_account_add_resend(*scene->account, scene->period, scene->from,
                                   &troubles->pending.items[i]))
            return false;
    troubles->pending.count = 0;
    return true;
}

static bool book(const et_scene *scene, const et_ack_wait *wait, et_trouble kind)
{
    const et_stall stall = {
        .start_time = et_max(wait->start.time, scene->period.from),
        .duration = et_period_overlap(scene->period, wait->start.time, wait->end.time),
        .first_frame = wait->start.frame,
        .last_frame = wait->end.frame,
        .from = (uint8_t)scene->from,
        .kind = (uint8_t)kind,
    };
    if (!stall.duration)
        return true;
    scene->course->budget.stalled += stall.duration;
    et_trouble_share *share =
        et_account_add_stall(*scene->account, &stall,
                             wait->resends.count ? wait->resends.first.frame : wait->start.frame);
    if (!share)
        return false;
    share->tallies[ET_TALLY_UNENDED] += wait->is_unended;
    share->tallies[ET_TALLY_UNREACHABLE] += wait->resends.has_unreachable;
    return true;
}

static bool claim(const et_scene *scene, et_ack_wait *wait)
{
    if (!et_scene_prepare(scene))
        return false;
    et_troubles *troubles = scene->course->troubles;
    et_seq recover = scene->course->max;
    wait->lost_later = et_hindsight_count_lost(scene, wait, &recover);
    wait->may_be_backed_off = scene->course->una < troubles->calm;
    troubles->calm = recover + CALM_SEGMENTS * (int64_t)scene->segment_size;
    et_trouble kind = kind_of(wait);
    /* Recovery from the last stall may need further timeouts. */
    if (kind == ET_TROUBLE_LOSS && troubles->pending.count &&
        troubles->pending.items[0].kind == troubles->recover_kind)
        kind = troubles->recover_kind;
    for (size_t i = 0; i < troubles->pending.count; i++)
        if (!et_trouble_loses_nothing(kind) ||
            troubles->pending.items[i].verdict == ET_VERDICT_SPURIOUS)
            troubles->pending.items[i].kind = (uint8_t)kind;
    troubles->has_mtu |= kind == ET_TROUBLE_MTU;
    if (kind != ET_TROUBLE_LOSS && kind != ET_TROUBLE_DISCARDED && kind != ET_TROUBLE_ZERO_WINDOW) {
        troubles->recover = recover;
        troubles->recover_kind = (uint8_t)kind;
    }
    return book(scene, wait, kind);
}

bool et_stall_judge(const et_scene *scene, et_instant end, bool is_unended, bool *is_stall)
{
    et_course *course = scene->course;
    et_ack_wait wait = {
        .start = course->since,
        .end = end,
        .rtt = et_round_trip_now(&course->trip),
        .silence =
            et_max(course->silence, end.time - et_max(course->heard_time, course->since.time)),
        .flight = course->max - course->una,

        .passed_size = course->passed_size,
        .has_handshake = scene->direction->has_syn && course->has_ack,
        .is_at_sender = scene->direction->vantage == ET_VANTAGE_SENDER,
        .is_unheard = course->phase == ET_PHASE_UNHEARD,
        .mss = scene->direction->mss,
        .has_sack = scene->direction->uses_sack,
        .has_acks = course->has_ack,
        .has_duplicate_acks = course->has_duplicate_acks,
        .is_window_closed = course->phase == ET_PHASE_CLOSED,
        .is_unended = is_unended,
    };
    if (course->troubles)
        wait.resends = course->troubles->resends;
    *is_stall = is_long(scene, &wait);
    if (*is_stall && !claim(scene, &wait))
        return false;
    if (!course->is_eventful || !course->troubles)
        return true;
    course->is_eventful = false;
    course->troubles->resends = (et_ack_wait_resends){0};
    return et_stall_flush(scene);
}
