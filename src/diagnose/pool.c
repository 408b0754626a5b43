#include "pool.h"

#include "kinds/kinds.h"
#include "tally.h"

#include "eifeltrace/base/sort.h"
#include "eifeltrace/packet/endpoint.h"

#include <string.h>

/* A tag is the pair's key, with the way and the flow's own pattern in its low bits. */
enum {
    TAG_KIND = 3,
    TAG_WAY = 4,
    TAG_BITS = TAG_KIND | TAG_WAY,
};

typedef struct {
    et_total totals[ET_PATTERNS]; /* by what each flow shows alone */
    et_curve curve;
    et_trouble kind;
} one_way;

struct et_host_pair {
    uint64_t key;
    one_way ways[2];
    uint64_t two_way_flows[ET_PATTERNS][ET_PATTERNS]; /* they stand in the totals of both ways */
};

uint64_t et_pool_tag(const et_flow_identity *flow, et_side from, et_trouble kind)
{
    const bool is_turned = et_host_compare(&flow->endpoints[0], &flow->endpoints[1]) > 0;
    uint64_t key = (uint64_t)flow->origin;
    for (size_t i = 0; i < 2; i++) {
        et_endpoint host = flow->endpoints[i ^ is_turned];
        host.port = 0;
        key = et_endpoint_hash(key, &host);
    }
    return (key & ~(uint64_t)TAG_BITS) | ((from == ET_SERVER) != is_turned ? TAG_WAY : 0) | kind;
}

static int by_key(const void *item, const void *key)
{
    return ET_COMPARE((*(et_host_pair *const *)item)->key, *(const uint64_t *)key);
}

static size_t place_of(const et_pool *pool, uint64_t key)
{
    return et_rank(pool->pairs, pool->count, sizeof(et_host_pair *), &key, by_key);
}

static const one_way *way_of(const et_pool *pool, uint64_t tag)
{
    const uint64_t key = tag & ~(uint64_t)TAG_BITS;
    const size_t place = place_of(pool, key);
    if (place == pool->count || pool->pairs[place]->key != key)
        return NULL;
    return &pool->pairs[place]->ways[(tag & TAG_WAY) != 0];
}

/* Adds a pair's flows to the totals: each way's under its kind, or else each under its own. */
static void pour(const et_host_pair *pair, bool is_judged, et_total *totals)
{
    for (size_t way = 0; way < 2; way++)
        for (size_t own = 0; own < ET_PATTERNS; own++)
            et_total_add(&totals[is_judged ? pair->ways[way].kind : own],
                         &pair->ways[way].totals[own]);
    for (size_t a = 0; a < ET_PATTERNS; a++)
        for (size_t b = 0; b < ET_PATTERNS; b++)
            if (is_judged ? pair->ways[0].kind == pair->ways[1].kind : a == b)
                totals[is_judged ? pair->ways[0].kind : a].flows -= pair->two_way_flows[a][b];
}

/* `*found` is NULL if the key is too large to be kept. */
static bool find_pair(et_pool *pool, uint64_t key, et_host_pair **found)
{
    const size_t place = place_of(pool, key);
    *found = place < pool->count && pool->pairs[place]->key == key ? pool->pairs[place] : NULL;
    if (*found)
        return true;
    if (pool->count == ET_MAX_POOLED_PAIRS) {
        pool->is_cut = true;
        if (place == pool->count)
            return true;
        pour(pool->pairs[--pool->count], false, pool->alone);
        free(pool->pairs[pool->count]);
    }
    *found = calloc(1, sizeof **found);
    if (!*found)
        return false;
    (*found)->key = key;
    memmove(&pool->pairs[place + 1], &pool->pairs[place],
            (pool->count++ - place) * sizeof(et_host_pair *));
    pool->pairs[place] = *found;
    return true;
}

bool et_pool_add(et_pool *pool, const et_flow_identity *flow, const et_trouble_share *const *shares)
{
    const uint64_t tag = et_pool_tag(flow, ET_CLIENT, ET_TROUBLE_LOSS);
    const size_t turn = (tag & TAG_WAY) != 0;
    et_host_pair *pair;
    if (!find_pair(pool, tag & ~(uint64_t)TAG_BITS, &pair))
        return false;
    const bool is_two_way = shares[0] && shares[1];
    for (size_t side = 0; side < 2; side++) {
        const et_trouble_share *share = shares[side];
        if (share && pair) {
            et_total_add_share(&pair->ways[side ^ turn].totals[share->kind], flow, share, true);
            et_curve_add_stored(&pair->ways[side ^ turn].curve, share);
        } else if (share) {
            et_total_add_share(&pool->alone[share->kind], flow, share,
                               !side || !is_two_way || shares[0]->kind != share->kind);
        }
    }
    if (pair && is_two_way)
        pair->two_way_flows[shares[turn]->kind][shares[!turn]->kind]++;
    return true;
}

/* A flow that only ever met a full queue takes that for its least RTT. The others know better. */
static void discount_standing_queue(int64_t *tallies)
{
    const int64_t flat = tallies[ET_TALLY_FLAT_EVENTS];
    if (!flat || tallies[ET_TALLY_FLAT_RTT_SUM] / flat / 2 < tallies[ET_TALLY_LEAST_RTT] ||
        tallies[ET_TALLY_FLAT_RTT_SUM] / flat < ET_MILLISECOND)
        return;
    tallies[ET_TALLY_TIMED_EVENTS] = et_max(0, tallies[ET_TALLY_TIMED_EVENTS] - flat);
    tallies[ET_TALLY_FLAT_EVENTS] = 0;
}

uint64_t et_pool_judge(et_pool *pool, et_total *totals)
{
    memcpy(totals, pool->alone, sizeof pool->alone);
    for (size_t i = 0; i < pool->count; i++) {
        for (one_way *way = pool->pairs[i]->ways; way < pool->pairs[i]->ways + 2; way++) {
            et_total all = {0};
            et_trouble own = ET_TROUBLE_LOSS;
            for (et_trouble kind = ET_TROUBLE_LOSS; et_trouble_is_loss_pattern(kind); kind++) {
                et_total_add(&all, &way->totals[kind]);
                own = way->totals[kind].shares ? kind : own;
            }
            discount_standing_queue(all.tallies);
            way->kind = all.shares > 1 ? et_loss_pattern(all.tallies, &way->curve) : own;
        }
        pour(pool->pairs[i], true, totals);
    }

    const et_total *policed = &totals[ET_TROUBLE_POLICER];
    const one_way *way = way_of(pool, et_pool_tag(&policed->flow, policed->from, ET_TROUBLE_LOSS));
    return way ? et_policer_rate(&way->curve) : (uint64_t)policed->worst_rate;
}

et_trouble et_pool_kind_of(const et_pool *pool, uint64_t tag)
{
    const one_way *way = way_of(pool, tag);
    return way ? way->kind : (et_trouble)(tag & TAG_KIND);
}

void et_pool_free(et_pool *pool)
{
    while (pool->count)
        free(pool->pairs[--pool->count]);
}
