/* So far every wait that a timeout ends is a stall, and all trouble is plain loss. */
#include "eifeltrace/diagnose/examination.h"

#include <stdlib.h>

struct et_examination {
    et_diagnosis found;
};

static bool add_episode(et_diagnosis *found, const et_flow *stretch, const et_episode *episode)
{
    const et_packet *opener = et_trace_find(&stretch->trace, episode->first_frame);
    if (!found->shares.count) {
        et_trouble_share *share = ET_ARRAY_PUSH(&found->shares);
        if (!share)
            return false;
        *share = (et_trouble_share){.from = episode->from,
                                    .worst = {episode->first_frame, episode->first_frame,
                                              episode->last_frame, episode->start_time, 0}};
    }
    int64_t *tallies = found->shares.items[0].tallies;
    tallies[ET_TALLY_RETRANSMISSIONS] += episode->resends;
    if (episode->trigger != ET_TRIGGER_TIMEOUT || !opener || opener == stretch->trace.items ||
        found->stalls.count == ET_MAX_STALLS)
        return true;
    et_stall *stall = ET_ARRAY_PUSH(&found->stalls);
    if (!stall)
        return false;
    *stall = (et_stall){opener[-1].time,  et_max(0, opener->time - opener[-1].time),
                        opener[-1].frame, opener->frame,
                        episode->from,    ET_TROUBLE_LOSS};
    found->time[episode->from].stalled += stall->duration;
    tallies[ET_TALLY_STALLED] += stall->duration;
    return true;
}

bool et_examine(et_examination **examination, et_period period, const et_flow *stretch,
                const et_judgements *judgements, et_error *error)
{
    (void)judgements;
    if (!*examination)
        *examination = calloc(1, sizeof **examination);
    if (!*examination)
        return et_fail_memory(error);
    for (size_t i = 0; i < stretch->episodes.count; i++) {
        const et_episode *episode = &stretch->episodes.items[i];
        if (episode->start_time >= period.from && episode->start_time <= period.to &&
            !add_episode(&(*examination)->found, stretch, episode))
            return et_fail_memory(error);
    }
    return true;
}

bool et_examination_finish(et_examination *examination, const et_flow *flow,
                           et_diagnosis *diagnosis, et_error *error)
{
    (void)error;
    *diagnosis = (et_diagnosis){0};
    if (!examination)
        return true;
    *diagnosis = examination->found;
    examination->found = (et_diagnosis){0};
    for (size_t side = 0; side < 2; side++)
        diagnosis->time[side].sending =
            et_max(0, flow->end_time - flow->start_time - diagnosis->time[side].stalled);
    return true;
}

void et_examination_free(et_examination *examination)
{
    if (examination)
        et_diagnosis_free(&examination->found);
    free(examination);
}

bool et_diagnose_flow(et_diagnosis *diagnosis, const et_flow *flow, const et_judgements *judgements,
                      et_error *error)
{
    et_examination *examination = NULL;
    *diagnosis = (et_diagnosis){0};
    bool ok = et_examine(&examination, ET_ALL_TIME, flow, judgements, error) &&
              et_examination_finish(examination, flow, diagnosis, error);
    et_examination_free(examination);
    return ok;
}
