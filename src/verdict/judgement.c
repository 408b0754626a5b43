#include "eifeltrace/verdict/judgement.h"

#include "cause.h"
#include "rules.h"

#include <stdlib.h>

static void add_to_episode(et_episode_judgement *episode, const et_retransmission *resend,
                           const et_judgement *judgement)
{
    episode->counts[judgement->verdict]++;
    episode->bytes[judgement->verdict] += resend->length;
    episode->go_back_n += judgement->is_go_back_n;
    if (judgement->reorder_length > episode->reorder_length)
        episode->reorder_length = judgement->reorder_length;
}

static void conclude_episode(et_episode_judgement *judgement, const et_episode *episode,
                             const et_judgement *opener)
{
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
}

bool et_judgements_init(et_judgements *judgements, const et_flow *flow, et_error *error)
{
    *judgements = (et_judgements){0};
    if (flow->retransmissions.count == 0)
        return true;
    et_judgement *all = calloc(flow->retransmissions.count, sizeof *all);
    judgements->retransmissions = all;
    judgements->episodes = calloc(flow->episodes.count, sizeof *judgements->episodes);
    if (!all || !judgements->episodes) {
        et_judgements_free(judgements);
        return et_fail_memory(error);
    }
    for (size_t i = 0; i < flow->retransmissions.count; i++) {
        const et_retransmission *resend = &flow->retransmissions.items[i];
        et_rules_judge(flow, all, i);
        all[i].cause = et_cause_of(flow, all, i);
        if (all[i].verdict == ET_VERDICT_GENUINE)
            all[i].lost = resend->fills_hole ? ET_LOST_BEFORE : ET_LOST_AFTER;
        all[i].is_go_back_n = resend->trigger == ET_TRIGGER_RECOVERY && resend->follows_timeout &&
                              !resend->has_sack_above;
        if (all[i].cause == ET_CAUSE_REORDERING)
            all[i].reorder_length = resend->overtakers;
        add_to_episode(&judgements->episodes[resend->episode], resend, &all[i]);
    }
    for (size_t i = 0; i < flow->episodes.count; i++) {
        const et_episode *episode = &flow->episodes.items[i];
        conclude_episode(&judgements->episodes[i], episode, &all[episode->opener]);
    }
    return true;
}

void et_judgements_free(et_judgements *judgements)
{
    free(judgements->retransmissions);
    free(judgements->episodes);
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
