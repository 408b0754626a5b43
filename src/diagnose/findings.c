#include "eifeltrace/diagnose/findings.h"

#include <stdio.h>
#include <stdlib.h>

struct et_joiner {
    et_finding kinds[ET_TROUBLE_COUNT];
};

et_joiner *et_joiner_new(void)
{
    return calloc(1, sizeof(et_joiner));
}

bool et_joiner_add(et_joiner *joiner, const et_flow_identity *flow, const et_diagnosis *diagnosis,
                   et_error *error)
{
    (void)error;
    for (size_t i = 0; i < diagnosis->shares.count; i++) {
        const et_trouble_share *share = &diagnosis->shares.items[i];
        et_finding *finding = &joiner->kinds[share->kind];
        if (!finding->flows++ || flow->first_frame < finding->flow.first_frame) {
            finding->flow = *flow;
            finding->from = share->from;
            finding->worst = share->worst;
        }
        finding->kind = share->kind;
        finding->elapsed = finding->stalled += share->tallies[ET_TALLY_STALLED];
        finding->retransmissions += (uint64_t)share->tallies[ET_TALLY_RETRANSMISSIONS];
    }
    return true;
}

void et_joiner_findings(et_joiner *joiner, et_findings *findings)
{
    *findings = (et_findings){0};
    for (size_t kind = 0; kind < ET_TROUBLE_COUNT; kind++) {
        if (!joiner->kinds[kind].flows)
            continue;
        et_finding *finding = &findings->items[findings->count++];
        *finding = joiner->kinds[kind];
        finding->is_major = finding->stalled >= ET_SECOND;
        (void)snprintf(finding->text, sizeof finding->text, "Loss: data was resent.");
        (void)snprintf(finding->next, sizeof finding->next, "Capture at both ends.");
    }
}

void et_joiner_free(et_joiner *joiner)
{
    free(joiner);
}
