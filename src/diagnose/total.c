#include "total.h"

#include "tally.h"

#include "eifeltrace/base/sort.h"

#include <string.h>

int et_host_compare(const et_endpoint *a, const et_endpoint *b)
{
    return a->ip_version != b->ip_version ? ET_COMPARE(a->ip_version, b->ip_version)
                                          : memcmp(a->address, b->address, sizeof a->address);
}

static bool is_worse(const et_total *a, const et_total *b)
{
    if (a->worst.duration != b->worst.duration)
        return a->worst.duration > b->worst.duration;
    if (a->worst_retransmissions != b->worst_retransmissions)
        return a->worst_retransmissions > b->worst_retransmissions;
    if (a->flow.origin != b->flow.origin)
        return a->flow.origin < b->flow.origin;
    if (a->flow.first_frame != b->flow.first_frame)
        return a->flow.first_frame < b->flow.first_frame;
    return a->from != b->from ? a->from < b->from : a->flow.capture < b->flow.capture;
}

static bool involves(const et_total *total, size_t role, const et_endpoint *host)
{
    return total->is_involved[role] && !et_host_compare(et_total_host(total, role), host);
}

void et_total_add(et_total *total, const et_total *more)
{
    if (!total->shares) {
        *total = *more;
        return;
    }
    if (!more->shares)
        return;
    const et_total old = *total;
    const et_total *lesser = more;
    if (is_worse(more, total)) {
        *total = *more;
        lesser = &old;
    }
    et_tallies_add(total->tallies, lesser->tallies);
    total->shares += lesser->shares;
    total->flows += lesser->flows;
    for (size_t role = 0; role < 2; role++) {
        const et_endpoint *host = et_total_host(total, role);
        total->is_same[role] &=
            lesser->is_same[role] && !et_host_compare(et_total_host(lesser, role), host);
        total->is_involved[role] &= involves(lesser, 0, host) || involves(lesser, 1, host);
    }
}

void et_total_add_share(et_total *total, const et_flow_identity *flow,
                        const et_trouble_share *share, bool is_new_flow)
{
    et_total one = {
        .shares = 1,
        .flows = is_new_flow,
        .flow = *flow,
        .from = share->from,
        .worst = share->worst,
        .worst_retransmissions = share->tallies[ET_TALLY_RETRANSMISSIONS],
        .worst_rate = et_max(0, share->tallies[ET_TALLY_POLICED_RATE]),
        .is_same = {true, true},
        .is_involved = {true, true},
    };
    et_tallies_add(one.tallies, share->tallies);
    et_total_add(total, &one);
}
