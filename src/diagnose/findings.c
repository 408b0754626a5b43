#include "eifeltrace/diagnose/findings.h"

#include "kinds/kinds.h"
#include "pool.h"
#include "spans.h"

#include "eifeltrace/base/sort.h"

enum {
    MAJOR_SEGMENTS = 10,
    MAJOR_ONE_IN = 100,
};

#define MAJOR_STALLS ET_SECOND

/* The patterns of loss have their totals in the pool, and all their spans under ET_TROUBLE_LOSS. */
struct et_joiner {
    et_total totals[ET_TROUBLE_COUNT];
    et_spans spans[ET_TROUBLE_COUNT];
    et_pool pool;
    bool lacks_stalls;
};

et_joiner *et_joiner_new(void)
{
    return calloc(1, sizeof(et_joiner));
}

static bool add_stall(et_joiner *joiner, const et_flow_identity *flow, const et_stall *stall)
{
    const et_time start = et_clock_time(flow->origin, stall->start_time);
    et_span span = {start, et_clock_time(start, stall->duration), 0};
    if (!et_trouble_is_loss_pattern(stall->kind))
        return et_spans_add(&joiner->spans[stall->kind], span);
    span.tag = et_pool_tag(flow, stall->from, stall->kind);
    return et_spans_add(&joiner->spans[ET_TROUBLE_LOSS], span);
}

bool et_joiner_add(et_joiner *joiner, const et_flow_identity *flow, const et_diagnosis *diagnosis,
                   et_error *error)
{
    const et_trouble_share *losses[2] = {NULL, NULL};
    unsigned counted = 0;
    for (size_t i = 0; i < diagnosis->shares.count; i++) {
        const et_trouble_share *share = &diagnosis->shares.items[i];
        if (et_trouble_is_loss_pattern(share->kind))
            losses[share->from] = share;
        else
            et_total_add_share(&joiner->totals[share->kind], flow, share,
                               !(counted >> share->kind & 1));
        counted |= 1U << share->kind;
    }
    if ((losses[0] || losses[1]) && !et_pool_add(&joiner->pool, flow, losses))
        return et_fail_memory(error);
    joiner->lacks_stalls |= diagnosis->stalls_omitted > 0;
    for (size_t i = 0; i < diagnosis->stalls.count; i++)
        if (!add_stall(joiner, flow, &diagnosis->stalls.items[i]))
            return et_fail_memory(error);
    return true;
}

typedef struct {
    const et_pool *pool;
    et_trouble kind;
} wanted_pattern;

static bool is_of_pattern(const void *context, uint64_t tag)
{
    const wanted_pattern *wanted = context;
    return et_pool_kind_of(wanted->pool, tag) == wanted->kind;
}

static et_time elapsed_of(et_joiner *joiner, et_trouble kind)
{
    if (!et_trouble_is_loss_pattern(kind))
        return et_spans_length(&joiner->spans[kind], NULL, NULL);
    return et_spans_length(&joiner->spans[ET_TROUBLE_LOSS], is_of_pattern,
                           &(wanted_pattern){&joiner->pool, kind});
}

static et_finding finding_of(et_joiner *joiner, et_trouble kind)
{
    const et_total *total = &joiner->totals[kind];
    const int64_t *tallies = total->tallies;
    const int64_t resent = tallies[ET_TALLY_RESENT_SEGMENTS];
    return (et_finding){
        .kind = kind,
        .is_major =
            tallies[ET_TALLY_STALLED] >= MAJOR_STALLS ||
            (resent >= MAJOR_SEGMENTS && resent > (tallies[ET_TALLY_SEGMENTS] - 1) / MAJOR_ONE_IN),
        .stalled = tallies[ET_TALLY_STALLED],
        .elapsed = et_min(elapsed_of(joiner, kind), tallies[ET_TALLY_STALLED]),
        .flows = total->flows,
        .retransmissions = (uint64_t)tallies[ET_TALLY_RETRANSMISSIONS],
        .mtu = kind == ET_TROUBLE_MTU ? et_mtu_that_fits(tallies) : 0,
        .flow = total->flow,
        .from = total->from,
        .worst = total->worst,
    };
}

static int by_cost(const void *left, const void *right)
{
    const et_finding *a = left;
    const et_finding *b = right;
    if (a->is_major != b->is_major)
        return a->is_major ? -1 : 1;
    if (a->stalled != b->stalled)
        return ET_COMPARE(b->stalled, a->stalled);
    if (a->retransmissions != b->retransmissions)
        return ET_COMPARE(b->retransmissions, a->retransmissions);
    return ET_COMPARE(a->kind, b->kind);
}

void et_joiner_findings(et_joiner *joiner, et_findings *findings)
{
    *findings = (et_findings){
        .is_elapsed_rough = joiner->lacks_stalls,
        .is_pooling_cut = joiner->pool.is_cut,
    };
    const uint64_t policed_rate = et_pool_judge(&joiner->pool, joiner->totals);
    for (et_trouble kind = 0; kind < ET_TROUBLE_COUNT; kind++) {
        findings->is_elapsed_rough |= joiner->spans[kind].is_rough;
        if (!joiner->totals[kind].shares)
            continue;
        et_finding *finding = &findings->items[findings->count++];
        *finding = finding_of(joiner, kind);
        finding->rate_bps = kind == ET_TROUBLE_POLICER ? policed_rate : 0;
        et_describe(finding, &joiner->totals[kind]);
    }
    ET_SORT(findings, by_cost);
}

void et_joiner_free(et_joiner *joiner)
{
    if (!joiner)
        return;
    for (size_t kind = 0; kind < ET_TROUBLE_COUNT; kind++)
        free(joiner->spans[kind].list.items);
    et_pool_free(&joiner->pool);
    free(joiner);
}
