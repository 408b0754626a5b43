#include "eifeltrace/diagnose/examination.h"

#include "kinds/kinds.h"
#include "progress.h"
#include "stall.h"
#include "tally.h"

#include "eifeltrace/base/prefetch.h"
#include <stdlib.h>

struct et_examination {
    et_flow_progress progress;
};

bool et_examine(et_examination **examination, et_period period, const et_flow *stretch,
                const et_judgements *judgements, et_error *error)
{
    if (!*examination) {
        *examination = malloc(sizeof **examination);
        if (!*examination)
            return et_fail_memory(error);
        (*examination)->progress = (et_flow_progress){
            .period = period,
            .start_time = stretch->start_time,
            .now = {stretch->start_time, stretch->first_frame},
        };
        for (size_t side = 0; side < 2; side++)
            (*examination)->progress.courses[side].since = (*examination)->progress.now;
    } else {
        et_prefetch(*examination, sizeof **examination);
    }
    return et_flow_progress_follow(&(*examination)->progress, stretch, judgements) ||
           et_fail_memory(error);
}

/* Some kinds were only likely, until the whole flow could be seen. */
static bool reconsider(const et_scene *scene)
{
    const et_course *course = scene->course;
    const et_troubles *troubles = course->troubles;
    et_account *account = *scene->account;
    const et_side from = scene->from;

    et_trouble_share *share = et_account_find(account, from, ET_TROUBLE_DELAYED_ACK);
    if (share && et_delayed_ack_is_habit(troubles->lone_resends, course->prompt_lone_acks))
        share->tallies[ET_TALLY_TIMER] = et_max(0, troubles->lone_timer);
    else if (troubles->lone_resends)
        et_account_move(account, from, ET_TROUBLE_DELAYED_ACK,
                        2 * troubles->lone_ack_losses > troubles->lone_resends ? ET_TROUBLE_ACK_LOSS
                                                                               : ET_TROUBLE_DELAY);

    share = et_account_find(account, from, ET_TROUBLE_DELAY);
    if (share &&
        et_duplication_explains_delay(scene->stretch, share, et_round_trip_now(&course->trip)))
        et_account_move(account, from, ET_TROUBLE_DELAY, ET_TROUBLE_DUPLICATION);

    share = et_account_find(account, from, ET_TROUBLE_MTU);
    if (share)
        share->tallies[ET_TALLY_PASSED_MTU] =
            et_mtu_of_payload(scene->direction, course->passed_size);

    share = et_account_find(account, from, ET_TROUBLE_LOSS);
    if (!share)
        return true;
    if (!et_losses_store(&troubles->losses, &course->trip, scene->direction, share))
        return false;
    const et_trouble pattern = et_loss_pattern(share->tallies, &troubles->losses.curve);
    if (pattern == ET_TROUBLE_POLICER)
        share->tallies[ET_TALLY_POLICED_RATE] = (int64_t)et_policer_rate(&troubles->losses.curve);
    const et_trouble_share *outage = et_account_find(account, from, ET_TROUBLE_OUTAGE);
    if (outage && et_outage_is_chance(outage->worst.duration, share->tallies,
                                      et_round_trip_now(&course->trip)))
        et_account_move(account, from, ET_TROUBLE_OUTAGE, ET_TROUBLE_LOSS);
    et_account_move(account, from, ET_TROUBLE_LOSS, pattern);
    return true;
}

static bool close_account(et_flow_progress *progress, const et_flow *flow, et_diagnosis *diagnosis)
{
    for (et_side from = ET_CLIENT; from <= ET_SERVER; from++) {
        const et_scene scene = et_flow_progress_scene(progress, from, flow, NULL);
        if (scene.course->troubles && !(et_stall_flush(&scene) && reconsider(&scene)))
            return false;
    }
    for (et_side from = ET_CLIENT; from <= ET_SERVER; from++) {
        const et_trouble_share *share =
            et_account_find(progress->account, from, ET_TROUBLE_ACK_LOSS);
        if (share && et_outage_explains_ack_loss(&progress->account->diagnosis, share))
            et_account_move(progress->account, from, ET_TROUBLE_ACK_LOSS, ET_TROUBLE_OUTAGE);
    }
    et_account_close(progress->account, diagnosis);
    for (size_t i = 0; i < diagnosis->shares.count; i++) {
        et_trouble_share *share = &diagnosis->shares.items[i];
        const et_vantage vantage = flow->directions[share->from].vantage;
        share->tallies[ET_TALLY_SEGMENTS] = progress->courses[share->from].segments;
        share->tallies[ET_TALLY_AWAY_FROM_SENDER] = vantage != ET_VANTAGE_SENDER;
        share->tallies[ET_TALLY_AWAY_FROM_RECEIVER] = vantage != ET_VANTAGE_RECEIVER;
    }
    return true;
}

bool et_examination_finish(et_examination *examination, const et_flow *flow,
                           et_diagnosis *diagnosis, et_error *error)
{
    *diagnosis = (et_diagnosis){0};
    if (!examination)
        return true;
    et_flow_progress *progress = &examination->progress;
    if (!et_flow_progress_end(progress, flow) ||
        (progress->account && !close_account(progress, flow, diagnosis)))
        return et_fail_memory(error);
    const et_time whole = et_period_overlap(progress->period, progress->start_time,
                                            et_max(flow->end_time, progress->now.time));
    for (size_t side = 0; side < 2; side++) {
        et_time_budget *budget = &diagnosis->time[side];
        *budget = progress->courses[side].budget;
        budget->idle = whole - budget->stalled - budget->window_limited - budget->sending;
    }
    return true;
}

void et_examination_free(et_examination *examination)
{
    if (!examination)
        return;
    et_flow_progress *progress = &examination->progress;
    if (progress->account)
        et_diagnosis_free(&progress->account->diagnosis);
    free(progress->account);
    for (size_t side = 0; side < 2; side++) {
        if (progress->courses[side].troubles)
            free(progress->courses[side].troubles->pending.items);
        free(progress->courses[side].troubles);
    }
    free(examination);
}
