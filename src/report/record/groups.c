#include "groups.h"

#include "eifeltrace/base/seed.h"
#include "eifeltrace/base/sort.h"
#include "eifeltrace/packet/endpoint.h"
#include "summary.h"
#include "time_bins.h"
#include <string.h>

enum {
    SLOTS = 2 * ET_MAX_GROUPS
};

typedef struct {
    et_endpoint key[2]; /* what the grouping ignores is zero */
    et_group_sums sums;
} group;

struct et_groups {
    et_grouping grouping;
    bool is_cut;
    et_time_bins bins;
    ET_ARRAY(group) list;
    uint64_t seed;
    uint32_t slots[SLOTS]; /* a hash table of 1 + an index into the list */
};

const char *const et_grouping_names[] = {"client", "server", "pair", "port", "time", NULL};

et_groups *et_groups_new(et_grouping grouping)
{
    et_groups *groups = calloc(1, sizeof *groups);
    if (groups) {
        groups->grouping = grouping;
        groups->seed = et_fresh_seed();
    }
    return groups;
}

static int compare_endpoints(const et_endpoint *a, const et_endpoint *b)
{
    if (a->ip_version != b->ip_version)
        return ET_COMPARE(a->ip_version, b->ip_version);
    int order = memcmp(a->address, b->address, sizeof a->address);
    return order != 0 ? order : ET_COMPARE(a->port, b->port);
}

static int compare_harm(const void *left, const void *right)
{
    const group *a = left;
    const group *b = right;
    if (a->sums.stalled != b->sums.stalled)
        return ET_COMPARE(b->sums.stalled, a->sums.stalled);
    if (a->sums.tally.total != b->sums.tally.total)
        return ET_COMPARE(b->sums.tally.total, a->sums.tally.total);
    if (a->sums.bytes != b->sums.bytes)
        return ET_COMPARE(b->sums.bytes, a->sums.bytes);
    int order = compare_endpoints(&a->key[0], &b->key[0]);
    return order != 0 ? order : compare_endpoints(&a->key[1], &b->key[1]);
}

static group empty_group_of(et_grouping grouping, const et_flow_record *flow)
{
    et_endpoint client = flow->directions[ET_CLIENT].facts.endpoint;
    et_endpoint server = flow->directions[ET_SERVER].facts.endpoint;
    if (grouping == ET_BY_PORT)
        return (group){.key = {{.port = server.port}}};
    client.port = server.port = 0;
    if (grouping != ET_BY_PAIR)
        return (group){.key = {grouping == ET_BY_CLIENT ? client : server}};
    return compare_endpoints(&client, &server) < 0 ? (group){.key = {client, server}}
                                                   : (group){.key = {server, client}};
}

static uint32_t *slot_of(et_groups *self, const et_endpoint key[2])
{
    size_t at = et_endpoint_hash(et_endpoint_hash(self->seed, &key[0]), &key[1]) % SLOTS;
    while (self->slots[at] != 0 &&
           memcmp(self->list.items[self->slots[at] - 1].key, key, 2 * sizeof *key) != 0)
        at = (at + 1) % SLOTS;
    return &self->slots[at];
}

static void keep_the_worse_half(et_groups *self)
{
    ET_SORT(&self->list, compare_harm);
    self->list.count /= 2;
    self->is_cut = true;
    memset(self->slots, 0, sizeof self->slots);
    for (uint32_t i = 0; i < self->list.count; i++)
        *slot_of(self, self->list.items[i].key) = i + 1;
}

/* NULL when memory has run out. */
static et_group_sums *sums_of(et_groups *self, const et_flow_record *flow)
{
    const group empty = empty_group_of(self->grouping, flow);
    uint32_t *slot = slot_of(self, empty.key);
    if (*slot != 0)
        return &self->list.items[*slot - 1].sums;
    if (self->list.count == ET_MAX_GROUPS) {
        keep_the_worse_half(self);
        slot = slot_of(self, empty.key);
    }
    group *added = ET_ARRAY_PUSH(&self->list);
    if (!added)
        return NULL;
    *added = empty;
    *slot = (uint32_t)self->list.count;
    return &added->sums;
}

bool et_groups_add(et_groups *groups, const et_flow_record *flow, const et_capture_record *capture)
{
    if (!et_period_overlaps(et_capture_period(capture), flow->start_time, flow->end_time))
        return true;
    if (groups->grouping == ET_BY_TIME) {
        et_time_bins_add(&groups->bins, flow, capture);
        groups->is_cut |= flow->diagnosis.stalls_omitted > 0;
        return true;
    }
    et_group_sums *sums = sums_of(groups, flow);
    if (!sums)
        return false;
    sums->flows++;
    for (size_t side = 0; side < 2; side++) {
        const et_direction_record *direction = &flow->directions[side];
        sums->stalled = et_time_sum(sums->stalled, direction->time.stalled);
        sums->segments += direction->facts.segments;
        sums->bytes += direction->facts.bytes;
        et_verdict_tally_add(&sums->tally, &direction->tally);
    }
    return true;
}

void et_groups_finish(et_groups *groups, et_warnings *warnings)
{
    ET_SORT(&groups->list, compare_harm);
    if (groups->is_cut && groups->grouping == ET_BY_TIME)
        et_warnings_add(warnings, "groups_cut",
                        "the table by time lacks a flow's stalls after its first %s; choose a "
                        "shorter time with --from and --to",
                        et_text_count(ET_MAX_STALLS).text);
    else if (groups->is_cut)
        et_warnings_add(warnings, "groups_cut",
                        "the table was cut: of over %s groups the least troubled were dropped, and "
                        "one that came back lacks its earlier flows; narrow it with --filter",
                        et_text_count(ET_MAX_GROUPS).text);
}

bool et_groups_are_cut(const et_groups *groups)
{
    return groups->is_cut;
}

size_t et_groups_count(const et_groups *groups)
{
    return groups->grouping == ET_BY_TIME ? groups->bins.count : groups->list.count;
}

et_group_record et_groups_get(const et_groups *groups, size_t index)
{
    if (groups->grouping == ET_BY_TIME)
        return et_time_bins_get(&groups->bins, index);
    const group *item = &groups->list.items[index];
    et_group_record record = {.sums = item->sums, .has_traffic = true};
    bool is_pair = groups->grouping == ET_BY_PAIR;
    et_word first = groups->grouping == ET_BY_PORT ? et_text_word("%u", item->key[0].port)
                                                   : et_endpoint_address(&item->key[0]);
    (void)snprintf(record.key, sizeof record.key, "%s%s%s", first.text, is_pair ? " - " : "",
                   is_pair ? et_endpoint_address(&item->key[1]).text : "");
    return record;
}

void et_groups_free(et_groups *groups)
{
    if (groups)
        free(groups->list.items);
    free(groups);
}
