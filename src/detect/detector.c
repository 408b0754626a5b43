#include "detectors.h"

static const struct {
    const char *name;
    const char *title;
    et_detection (*run)(const et_trial *trial);
} detectors[ET_DETECTOR_COUNT] = {
    [ET_DETECTOR_EIFEL] = {"eifel", "Eifel (RFC 3522)", et_eifel},
    [ET_DETECTOR_EIFEL_SAFE] = {"eifel_safe", "Eifel, safe variant (RFC 3522)", et_eifel_safe},
    [ET_DETECTOR_DSACK] = {"dsack", "D-SACK (RFC 3708)", et_dsack},
    [ET_DETECTOR_FRTO] = {"frto", "F-RTO (RFC 5682)", et_frto},
    [ET_DETECTOR_XMIT_ECHO] = {"xmit_echo", "Xmit-Echo (first Eifel draft)", et_xmit_echo},
};

static et_trial begin_trial(const et_flow *flow, size_t retransmission, et_steps *steps)
{
    const et_retransmission *resend = &flow->retransmissions.items[retransmission];
    if (steps)
        steps->count = 0;
    return (et_trial){.flow = flow,
                      .direction = &flow->directions[resend->from],
                      .episode = &flow->episodes.items[resend->episode],
                      .resend = resend,
                      .steps = steps};
}

static const char *why_unsound(const et_retransmission *resend)
{
    switch ((et_answer_kind)resend->answer.kind) {
    case ET_ANSWER_BEFORE:
        return "its bytes were acknowledged before it passed the capture point";
    case ET_ANSWER_SACK:
        return "a SACK reported its bytes, which tells nothing of the copy that brought them";
    case ET_ANSWER_BEYOND:
        return "its ACK also covers earlier bytes, and speaks of the copy that brought those";
    case ET_ANSWER_NONE:
    case ET_ANSWER_LEFT_EDGE:
        break;
    }
    return NULL;
}

et_detection et_detect_episode(et_detector detector, const et_flow *flow, size_t episode,
                               et_steps *steps)
{
    et_trial trial = begin_trial(flow, flow->episodes.items[episode].opener, steps);
    trial.is_episode = true;
    /* The first acceptable ACK speaks of the oldest segment only, which a probe need not be. */
    if (trial.resend->answer.kind == ET_ANSWER_BEFORE)
        trial.unsound = why_unsound(trial.resend);
    else if (trial.resend->seq > trial.episode->outstanding.start)
        trial.unsound = "the episode did not begin by resending the oldest segment";
    else if ((trial.ack_frame = trial.episode->first_ack.frame))
        trial.ack = &trial.episode->first_ack.facts;
    return detectors[detector].run(&trial);
}

et_detection et_detect_retransmission(et_detector detector, const et_flow *flow,
                                      size_t retransmission, et_steps *steps)
{
    et_trial trial = begin_trial(flow, retransmission, steps);
    const et_answer *answer = &trial.resend->answer;
    trial.unsound = why_unsound(trial.resend);
    if (answer->kind == ET_ANSWER_LEFT_EDGE) {
        trial.ack = &answer->ack;
        trial.ack_frame = et_frame_at(trial.resend->frame, answer->frame);
    }
    return detectors[detector].run(&trial);
}

const char *et_detector_name(et_detector detector)
{
    return detectors[detector].name;
}

const char *et_detector_title(et_detector detector)
{
    return detectors[detector].title;
}

const char *et_result_name(et_result result)
{
    static const char *const names[] = {
        [ET_RESULT_NOT_APPLICABLE] = "not_applicable",
        [ET_RESULT_UNDECIDED] = "undecided",
        [ET_RESULT_NOT_SPURIOUS] = "not_spurious",
        [ET_RESULT_SPURIOUS] = "spurious",
    };
    return names[result];
}
