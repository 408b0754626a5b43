#include "stretch.h"

#include "cause.h"
#include "rules.h"

#include <string.h>

static void add_to_episode(et_episode_judgement *episode, const et_retransmission *resend,
                           const et_judgement *judgement)
{
    episode->counts[judgement->verdict]++;
    episode->bytes[judgement->verdict] += resend->length;
    episode->go_back_n += judgement->is_go_back_n;
    if (judgement->reorder_length > episode->reorder_length)
        episode->reorder_length = judgement->reorder_length;
}

static void conclude_episode(const et_view *view, size_t index, const et_judgements *judgements)
{
    const et_episode *episode = &view->stretch.episodes.items[index];
    const et_judgement *opener = &judgements->retransmissions[episode->opener];
    et_episode_judgement *judgement = &judgements->episodes[index];
    judgement->opened_needlessly = opener->verdict == ET_VERDICT_SPURIOUS;
    if (judgement->counts[ET_VERDICT_GENUINE]) {
        judgement->verdict = ET_VERDICT_GENUINE;
        judgement->cause = ET_CAUSE_LOSS;
    } else if (!judgement->counts[ET_VERDICT_UNKNOWN]) {
        judgement->verdict = ET_VERDICT_SPURIOUS;
        judgement->cause = opener->cause;
    }
    judgement->is_fast_timeout = episode->trigger == ET_TRIGGER_TIMEOUT &&
                                 episode->dupacks < ET_DUPACK_THRESHOLD &&
                                 episode->first_ack.dupacks >= ET_DUPACK_THRESHOLD;
    judgement->is_missed_by_eifel =
        judgement->opened_needlessly &&
        et_detect_episode(ET_DETECTOR_EIFEL, view, index, NULL).result == ET_RESULT_NOT_SPURIOUS;
}

typedef et_detection replay(et_detector, const et_view *, size_t, et_steps *);

static void run_detectors(et_detections *all, replay *detect, const et_view *view, size_t index,
                          uint64_t frame)
{
    *all = (et_detections){0};
    for (et_detector detector = 0; detector < ET_DETECTOR_COUNT; detector++) {
        const et_detection found = detect(detector, view, index, NULL);
        const int64_t offset = (int64_t)(found.frame - frame);
        all->frames[detector] =
            found.frame && offset == (int32_t)offset ? (int32_t)offset : INT32_MIN;
        all->results[detector] = (uint8_t)found.result;
        if (found.step)
            memcpy(all->steps[detector], found.step, strnlen(found.step, sizeof all->steps[0] - 1));
    }
}

#define EXTEND(array, more)                                                                        \
    (ET_ARRAY_RESERVE(array, (array)->count + (more))                                              \
         ? (array)->items + ((array)->count += (more)) - (more)                                    \
         : NULL)

static bool add_detections(const et_view *view, et_docket *docket, et_judgements *added)
{
    const et_flow *flow = &view->stretch;
    added->retransmission_detections =
        EXTEND(&docket->retransmission_detections, flow->retransmissions.count);
    added->episode_detections = EXTEND(&docket->episode_detections, flow->episodes.count);
    if (!added->retransmission_detections || !added->episode_detections)
        return false;
    for (size_t i = 0; i < flow->retransmissions.count; i++)
        run_detectors(&added->retransmission_detections[i], et_detect_retransmission, view, i,
                      flow->retransmissions.items[i].frame);
    for (size_t i = 0; i < flow->episodes.count; i++)
        run_detectors(&added->episode_detections[i], et_detect_episode, view, i,
                      flow->episodes.items[i].first_frame);
    return true;
}

bool et_judge_stretch(const et_view *view, et_docket *docket, bool is_detailed,
                      et_judgements *added)
{
    const et_flow *flow = &view->stretch;
    *added = (et_judgements){0};
    if (flow->retransmissions.count == 0)
        return true;
    added->retransmissions = EXTEND(&docket->retransmissions, flow->retransmissions.count);
    added->episodes = EXTEND(&docket->episodes, flow->episodes.count);
    if (!added->retransmissions || !added->episodes)
        return false;
    memset(added->episodes, 0, flow->episodes.count * sizeof *added->episodes);
    for (size_t i = 0; i < flow->retransmissions.count; i++) {
        const et_retransmission *resend = &flow->retransmissions.items[i];
        const et_stream *stream = &view->streams[resend->from];
        et_subject subject = {.view = view,
                              .stream = stream,
                              .resend = resend,
                              .send = &stream->sends.items[resend->send],
                              .judgements = added->retransmissions};
        et_judgement *judgement = &added->retransmissions[i];
        *judgement = et_rules_judge(&subject);
        judgement->is_go_back_n = resend->is_go_back_n;
        et_find_cause(&subject, judgement);
        add_to_episode(&added->episodes[resend->episode], resend, judgement);
    }
    for (size_t i = 0; i < flow->episodes.count; i++)
        conclude_episode(view, i, added);
    return !is_detailed || add_detections(view, docket, added);
}

et_judgements et_docket_judgements(const et_docket *docket)
{
    return (et_judgements){docket->retransmissions.items, docket->episodes.items,
                           docket->retransmission_detections.items,
                           docket->episode_detections.items};
}
