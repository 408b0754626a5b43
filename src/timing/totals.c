#include "eifeltrace/timing/cost.h"

void et_cost_totals_add_flow(et_cost_totals *totals, const et_flow *flow,
                             const et_judgements *judgements)
{
    static const et_cost_total by_undo[] = {
        [ET_UNDO_UNKNOWN] = ET_COST_UNDO_UNKNOWN,
        [ET_UNDO_YES] = ET_COST_UNDONE,
        [ET_UNDO_NO] = ET_COST_NOT_UNDONE,
    };
    uint64_t *values = totals->values;
    uint64_t goodput[2] = {0, 0};
    for (size_t i = 0; i < flow->episodes.count; i++) {
        et_cost cost;
        if (!et_episode_cost(&cost, flow, judgements, i))
            continue;
        values[ET_COST_EPISODES]++;
        values[ET_COST_WASTED_BYTES] += cost.wasted_bytes;
        values[by_undo[cost.undo]]++;
        values[ET_COST_LOST_BYTES] += cost.lost_bytes;
        et_response response;
        if (et_episode_response(&response, flow, judgements, i))
            values[ET_COST_GO_BACK_N_AVOIDED] += response.go_back_n_avoided;
        et_side from = flow->episodes.items[i].from;
        if (cost.undo != ET_UNDO_UNKNOWN)
            goodput[from] = flow->directions[from].goodput_bytes;
    }
    values[ET_COST_GOODPUT_BYTES] += goodput[ET_CLIENT] + goodput[ET_SERVER];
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
