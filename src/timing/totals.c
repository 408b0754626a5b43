#include "eifeltrace/timing/cost.h"

void et_cost_totals_add(et_cost_totals *totals, const et_cost *cost, const et_response *response)
{
    static const et_cost_total by_undo[] = {
        [ET_UNDO_UNKNOWN] = ET_COST_UNDO_UNKNOWN,
        [ET_UNDO_YES] = ET_COST_UNDONE,
        [ET_UNDO_NO] = ET_COST_NOT_UNDONE,
    };
    uint64_t *values = totals->values;
    values[ET_COST_EPISODES]++;
    values[ET_COST_WASTED_BYTES] += cost->wasted_bytes;
    values[by_undo[cost->undo]]++;
    values[ET_COST_LOST_BYTES] += cost->lost_bytes;
    if (response)
        values[ET_COST_GO_BACK_N_AVOIDED] += response->go_back_n_avoided;
}

double et_cost_totals_lost_share(const et_cost_totals *totals)
{
    double lost = (double)totals->values[ET_COST_LOST_BYTES];
    return lost > 0 ? lost / (lost + (double)totals->values[ET_COST_GOODPUT_BYTES]) : 0;
}

const char *et_cost_total_name(et_cost_total total)
{
    static const char *const names[] = {
        [ET_COST_EPISODES] = "episodes",
        [ET_COST_WASTED_BYTES] = "wasted_bytes",
        [ET_COST_UNDONE] = "undone",
        [ET_COST_NOT_UNDONE] = "not_undone",
        [ET_COST_UNDO_UNKNOWN] = "undo_unknown",
        [ET_COST_GO_BACK_N_AVOIDED] = "go_back_n_avoidable",
        [ET_COST_LOST_BYTES] = "estimated_lost_bytes",
        [ET_COST_GOODPUT_BYTES] = "goodput_bytes",
    };
    return names[total];
}
