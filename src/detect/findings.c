#include "eifeltrace/detect/findings.h"

#include "cause.h"
#include "rules.h"

#include <stdlib.h>

static void add_to_episode(et_episode_finding *episode, const et_retransmission *resend,
                           const et_finding *finding)
{
    episode->counts[finding->verdict]++;
    episode->bytes[finding->verdict] += resend->length;
    episode->go_back_n += finding->is_go_back_n;
    if (finding->reorder_length > episode->reorder_length)
        episode->reorder_length = finding->reorder_length;
}

static void conclude_episode(et_episode_finding *finding, const et_episode *episode,
                             const et_finding *opener)
{
    finding->opened_needlessly = opener->verdict == ET_VERDICT_SPURIOUS;
    if (finding->counts[ET_VERDICT_GENUINE]) {
        finding->verdict = ET_VERDICT_GENUINE;
        finding->cause = ET_CAUSE_LOSS;
    } else if (!finding->counts[ET_VERDICT_UNKNOWN]) {
        finding->verdict = ET_VERDICT_SPURIOUS;
        finding->cause = opener->cause;
    }
    finding->is_fast_timeout = episode->trigger == ET_TRIGGER_TIMEOUT &&
                               episode->dupacks < ET_DUPACK_THRESHOLD &&
                               episode->first_ack.dupacks >= ET_DUPACK_THRESHOLD;
}

bool et_findings_init(et_findings *findings, const et_flow *flow, et_error *error)
{
    *findings = (et_findings){0};
    if (flow->retransmissions.count == 0)
        return true;
    et_finding *all = calloc(flow->retransmissions.count, sizeof *all);
    findings->retransmissions = all;
    findings->episodes = calloc(flow->episodes.count, sizeof *findings->episodes);
    if (!all || !findings->episodes) {
        et_findings_free(findings);
        return et_fail_memory(error);
    }
    for (size_t i = 0; i < flow->retransmissions.count; i++) {
        const et_retransmission *resend = &flow->retransmissions.items[i];
        et_rules_judge(flow, all, i);
        all[i].cause = et_cause_of(flow, all, i);
        all[i].is_go_back_n = resend->trigger == ET_TRIGGER_RECOVERY && resend->follows_timeout &&
                              !resend->has_sack_above;
        if (all[i].cause == ET_CAUSE_REORDERING)
            all[i].reorder_length = resend->overtakers;
        add_to_episode(&findings->episodes[resend->episode], resend, &all[i]);
    }
    for (size_t i = 0; i < flow->episodes.count; i++) {
        const et_episode *episode = &flow->episodes.items[i];
        conclude_episode(&findings->episodes[i], episode, &all[episode->opener]);
    }
    return true;
}

void et_findings_free(et_findings *findings)
{
    free(findings->retransmissions);
    free(findings->episodes);
    *findings = (et_findings){0};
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
