#include "eifeltrace/verdict/judgement.h"

#include <stdlib.h>

et_detection et_detection_of(const et_detections *all, et_detector detector, uint64_t frame)
{
    const int32_t offset = all->frames[detector];
    return (et_detection){(et_result)all->results[detector],
                          all->steps[detector][0] ? all->steps[detector] : NULL,
                          offset == INT32_MIN ? 0 : frame + (uint64_t)(int64_t)offset};
}

void et_judgements_free(et_judgements *judgements)
{
    free(judgements->retransmissions);
    free(judgements->episodes);
    free(judgements->retransmission_detections);
    free(judgements->episode_detections);
    *judgements = (et_judgements){0};
}

const char *et_verdict_name(et_verdict verdict)
{
    static const char *const names[] = {
        [ET_VERDICT_UNKNOWN] = "unknown",
        [ET_VERDICT_SPURIOUS] = "spurious",
        [ET_VERDICT_GENUINE] = "genuine",
    };
    return names[verdict];
}

const char *et_certainty_name(et_certainty certainty)
{
    return certainty == ET_CERTAINTY_PROVEN ? "proven" : "inferred";
}

const char *et_cause_name(et_cause cause)
{
    static const char *const names[] = {
        [ET_CAUSE_UNKNOWN] = "unknown",
        [ET_CAUSE_LOSS] = "loss",
        [ET_CAUSE_DELAY] = "delay",
        [ET_CAUSE_REORDERING] = "reordering",
        [ET_CAUSE_DUPLICATION] = "duplication",
        [ET_CAUSE_ACK_LOSS] = "ack-loss",
        [ET_CAUSE_GO_BACK_N] = "go-back-n",
    };
    return names[cause];
}
