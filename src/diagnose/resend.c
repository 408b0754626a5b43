#include "resend.h"

#include "kinds/kinds.h"
#include "stall.h"
#include "tally.h"

enum {
    /* In one wait. More are booked at once, each under its own kind. */
    MAX_PENDING = 1024
};

typedef struct {
    const et_packet *packet;
    const et_retransmission *resend;
    const et_judgement *judgement;
    const et_packet *original; /* NULL if the stretch lacks it */
} sighting;

static et_trouble kind_of_spurious(const et_scene *scene, const sighting *seen)
{
    switch (seen->judgement->cause) {
    case ET_CAUSE_DELAY:
        return ET_TROUBLE_DELAY;
    case ET_CAUSE_REORDERING:
        return ET_TROUBLE_REORDERING;
    case ET_CAUSE_DUPLICATION:
        return ET_TROUBLE_DUPLICATION;
    case ET_CAUSE_ACK_LOSS:
        return ET_TROUBLE_ACK_LOSS;
    case ET_CAUSE_GO_BACK_N:
        return scene->course->troubles->loss_kind;
    default:
        break;
    }
    if (scene->direction->network_copies ||
        et_direction_has(scene->direction, ET_ANOMALY_DUPLICATION))
        return ET_TROUBLE_DUPLICATION;
    /* All that is known is that the original came later than the sender would wait. */
    return ET_TROUBLE_DELAY;
}

static et_trouble kind_of_lost(const et_scene *scene, const sighting *seen)
{
    const et_course *course = scene->course;
    if (et_discarded_explains(seen->judgement, scene->direction))
        return ET_TROUBLE_DISCARDED;
    /* A sender that has found a black hole goes on probing for the size that fits. */
    const bool was_larger =
        seen->original &&
        et_wire_size(scene->direction, seen->original->length) > course->passed_size;
    return course->troubles->has_mtu && was_larger ? ET_TROUBLE_MTU : ET_TROUBLE_LOSS;
}

/* Whether a timer sent it. Where earlier tries vanished upstream, only the silence tells. */
static bool is_try(const et_course *course, const et_retransmission *resend)
{
    const et_ack_wait_resends *resends = &course->troubles->resends;
    const et_time last =
        et_max(course->heard_time, resends->count ? resends->last.time : course->since.time);
    return resend->trigger == ET_TRIGGER_TIMEOUT || resend->trigger == ET_TRIGGER_PROBE ||
           resend->time - last > 2 * et_round_trip_now(&course->trip) + ET_RTO_MARGIN;
}

static et_trouble own_kind(const et_scene *scene, const sighting *seen)
{
    const et_course *course = scene->course;
    et_troubles *troubles = course->troubles;
    if (seen->packet->flags & ET_TCP_SYN)
        return ET_TROUBLE_HANDSHAKE;
    if (seen->judgement->verdict != ET_VERDICT_SPURIOUS)
        return kind_of_lost(scene, seen);
    const et_trouble kind = kind_of_spurious(scene, seen);
    const et_time timer = seen->packet->time - course->since.time;
    if (!is_try(course, seen->resend) || troubles->resends.count ||
        course->phase != ET_PHASE_OUTSTANDING || course->una < course->last_start ||
        timer < et_round_trip_now(&course->trip) || seen->resend->seq < course->una ||
        !et_delayed_ack_may_explain(kind, scene->direction, timer))
        return kind;
    if (!troubles->lone_resends++ || timer < troubles->lone_timer)
        troubles->lone_timer = timer;
    troubles->lone_ack_losses += kind == ET_TROUBLE_ACK_LOSS;
    return ET_TROUBLE_DELAYED_ACK;
}

/* An outage or a black hole accounts for any resend, the other stalls only for needless ones. */
static bool is_aftermath(const et_troubles *troubles, const sighting *seen)
{
    const et_trouble kind = troubles->recover_kind;
    return seen->resend->seq < troubles->recover &&
           (kind == ET_TROUBLE_OUTAGE || kind == ET_TROUBLE_MTU ||
            seen->judgement->verdict == ET_VERDICT_SPURIOUS);
}

static void add_to_wait(const et_scene *scene, const sighting *seen, et_trouble kind)
{
    et_ack_wait_resends *resends = &scene->course->troubles->resends;
    et_ack_wait_add_resend(resends, seen->packet, scene->direction,
                           is_try(scene->course, seen->resend), scene->course->heard_time);
    scene->course->is_eventful = true;
    resends->timeouts += seen->resend->trigger == ET_TRIGGER_TIMEOUT;
    resends->genuine += seen->judgement->verdict == ET_VERDICT_GENUINE;
    resends->discarded += kind == ET_TROUBLE_DISCARDED;
    resends->lost_before += seen->judgement->lost == ET_LOST_BEFORE;
    resends->has_syn |= kind == ET_TROUBLE_HANDSHAKE;
    if (seen->judgement->verdict == ET_VERDICT_SPURIOUS) {
        resends->spurious++;
        resends->last_kind = (uint8_t)kind;
    }
}

/* The whole RTT as the lost segment would have met it; 0 if the capture does not show it. */
static et_time time_the_loss(const et_scene *scene, const sighting *seen)
{
    et_round_trip *trip = &scene->course->trip;
    if (scene->direction->vantage == ET_VANTAGE_SENDER)
        return trip->recent ? trip->recent + trip->least_upstream : 0;
    const bool is_timed = seen->resend->trigger == ET_TRIGGER_FAST &&
                          et_round_trip_time_repair(trip, scene->stretch, seen->packet);
    const et_range bounds = et_round_trip_of_original(scene->stretch, seen->packet);
    const et_time upstream = is_timed ? trip->repair : trip->least_upstream;
    if (et_range_is_empty(bounds))
        return is_timed ? trip->recent + upstream : 0;
    /* ACKs clock out the data, unless they are so far apart that a timer or a pause may have. */
    if (et_range_length(bounds) <= trip->least_upstream)
        return trip->recent + bounds.end;
    return trip->recent + et_max(bounds.start, et_min(upstream, bounds.end));
}

bool et_resend_note_down(const et_scene *scene, const et_packet *packet, size_t index)
{
    const et_flow *stretch = scene->stretch;
    const et_retransmission *resend = &stretch->retransmissions.items[index];
    const et_episode *episode = &stretch->episodes.items[resend->episode];
    const sighting seen = {packet, resend, &scene->judgements->retransmissions[index],
                           et_trace_find(&stretch->trace, resend->original_frame)};
    et_troubles *troubles = scene->course->troubles;
    et_trouble kind = own_kind(scene, &seen);
    add_to_wait(scene, &seen, kind);
    if (is_aftermath(troubles, &seen) && kind != ET_TROUBLE_HANDSHAKE)
        kind = troubles->recover_kind;

    const bool is_opener = episode->first_frame == resend->frame;
    const et_time rtt = is_opener ? time_the_loss(scene, &seen) : 0;
    if (seen.judgement->verdict == ET_VERDICT_GENUINE) {
        troubles->loss_kind = (uint8_t)kind;
        if (kind == ET_TROUBLE_LOSS)
            troubles->losses.segments += et_wire_segments(scene->direction, resend->length);
        if (kind == ET_TROUBLE_LOSS)
            et_losses_add_resend(&troubles->losses, resend, seen.judgement->lost, seen.original,
                                 et_round_trip_now(&scene->course->trip));
        if (kind == ET_TROUBLE_LOSS && is_opener)
            et_losses_add_event(&troubles->losses, resend->seq, rtt);
    }

    if (troubles->pending.count == MAX_PENDING && !et_stall_flush(scene))
        return false;
    et_resend_note *note = ET_ARRAY_PUSH(&troubles->pending);
    if (note)
        *note = (et_resend_note){
            .frame = resend->frame,
            .time = resend->time,
            .last_frame = episode->last_frame,
            .episode_resends = episode->resends,
            .segments = et_wire_segments(scene->direction, resend->length),
            .reorder_length = seen.judgement->reorder_length,
            .kind = (uint8_t)kind,
            .verdict = (uint8_t)seen.judgement->verdict,
            .lost = (uint8_t)seen.judgement->lost,
            .is_syn_ack = (~packet->flags & (ET_TCP_SYN | ET_TCP_ACK)) == 0,
        };
    return note != NULL;
}

static bool tally_packet(const et_scene *scene, const et_packet *packet, et_trouble kind,
                         et_tally tally, int64_t value)
{
    if (!et_period_holds(scene->period, packet->time))
        return true;
    const et_instance instance = {packet->frame, packet->frame, packet->frame, packet->time, 0};
    et_trouble_share *share = et_account_open(*scene->account, scene->from, kind, instance);
    if (share)
        et_tally_add(share->tallies, tally, value);
    return share != NULL;
}

bool et_resend_note_icmp(const et_scene *scene, const et_packet *message)
{
    const et_course *course = scene->course;
    /* As a sender does, ignore a message about data that is not in flight (RFC 5927, 4.1). */
    if (message->seq < course->una || message->seq > course->max)
        return true;
    if (!et_scene_prepare(scene))
        return false;
    et_troubles *troubles = course->troubles;
    scene->course->is_eventful = true;
    if (message->icmp != ET_ICMP_TOO_BIG) {
        troubles->resends.has_unreachable = true;
        return true;
    }
    troubles->has_mtu = troubles->resends.has_too_big = true;
    troubles->recover = course->max;
    troubles->recover_kind = ET_TROUBLE_MTU;
    return tally_packet(scene, message, ET_TROUBLE_MTU, ET_TALLY_ICMP_MTU, message->window);
}

bool et_resend_note_refusal(const et_scene *scene, const et_packet *reset)
{
    return et_scene_prepare(scene) &&
           tally_packet(scene, reset, ET_TROUBLE_HANDSHAKE, ET_TALLY_REFUSED, 1);
}
