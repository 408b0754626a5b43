#include "eifeltrace/base/sort.h"
#include "identify.h"
#include "twins.h"

#include <stdlib.h>

typedef struct {
    et_flow_list flows;
    et_capture_facts facts;
    uint64_t last_frame;
} collection;

typedef struct {
    uint64_t id;
    et_paired_flow flow;
} paired_entry;

struct et_pairing {
    collection captures[2];
    ET_ARRAY(paired_entry) paired; /* by id */
    et_fate *fates;                /* by frame, up to the first capture's last */
    et_pair_summary summary;
    size_t clock_packets; /* of the flow that the summary's clock comes from */
    uint64_t payloads[2]; /* of the paired flows, by the capture that is nearer to its sender */
    bool has_same_point;
};

et_pairing *et_pairing_new(void)
{
    return calloc(1, sizeof(et_pairing));
}

/* Keeps the flow's facts and a trace without spare room; its recovery is not needed. */
bool et_pairing_collect(et_pairing *pairing, et_pair_capture which, et_flow *flow, et_error *error)
{
    collection *capture = &pairing->captures[which];
    if (flow->trace.count == 0)
        return true;
    et_flow *kept = ET_ARRAY_PUSH(&capture->flows);
    if (!kept)
        return et_fail_memory(error);
    *kept = (et_flow){.id = flow->id,
                      .start_time = flow->start_time,
                      .end_time = flow->end_time,
                      .ending = flow->ending,
                      .directions = {flow->directions[ET_CLIENT], flow->directions[ET_SERVER]},
                      .trace = flow->trace};
    flow->trace = (et_trace){0};
    et_trace *trace = &kept->trace;
    et_packet *snug = realloc(trace->items, trace->count * sizeof *snug);
    if (snug)
        *trace = (et_trace){snug, trace->count, trace->count};
    capture->facts.end = et_max(capture->facts.end, flow->end_time);
    if (trace->items[trace->count - 1].frame > capture->last_frame)
        capture->last_frame = trace->items[trace->count - 1].frame;
    return true;
}

void et_pairing_describe(et_pairing *pairing, et_pair_capture capture, et_time start,
                         bool has_drops)
{
    pairing->captures[capture].facts.start = start;
    pairing->captures[capture].facts.has_drops = has_drops;
}

static void free_flows(et_pairing *pairing)
{
    for (size_t c = 0; c < ET_COUNT(pairing->captures); c++) {
        et_flow_list *flows = &pairing->captures[c].flows;
        for (size_t i = 0; i < flows->count; i++)
            et_flow_free(&flows->items[i]);
        free(flows->items);
        *flows = (et_flow_list){0};
    }
}

static void summarize(et_pairing *pairing, const et_flow *flow, const et_paired_flow *paired)
{
    et_pair_summary *summary = &pairing->summary;
    summary->paired_flows++;
    if (paired->clock.is_two_way == summary->clock.is_two_way
            ? flow->trace.count > pairing->clock_packets
            : paired->clock.is_two_way) {
        summary->clock = paired->clock;
        pairing->clock_packets = flow->trace.count;
    }
    if (!paired->clock.is_two_way)
        return; /* its near side is a guess */
    pairing->payloads[ET_PAIR_FIRST] += flow->directions[paired->near_side].bytes;
    pairing->payloads[ET_PAIR_OTHER] += flow->directions[et_side_other(paired->near_side)].bytes;
}

static bool pair_twins(et_pairing *pairing, const et_flow *flow, et_flow *twin)
{
    et_twins twins = {
        {flow, twin},
        {&pairing->captures[ET_PAIR_FIRST].facts, &pairing->captures[ET_PAIR_OTHER].facts}};
    et_paired_flow paired = {.other_id = twin->id,
                             .other_endpoints = {twin->directions[ET_CLIENT].endpoint,
                                                 twin->directions[ET_SERVER].endpoint},
                             .other_trace = twin->trace};
    et_twins_result result = et_twins_pair(&twins, &paired, pairing->fates);
    pairing->has_same_point |= result == ET_TWINS_SAME_POINT;
    if (result != ET_TWINS_PAIRED)
        return result != ET_TWINS_NO_MEMORY;
    paired_entry *entry = ET_ARRAY_PUSH(&pairing->paired);
    if (!entry)
        return false;
    *entry = (paired_entry){flow->id, paired};
    twin->trace = (et_trace){0};
    summarize(pairing, flow, &paired);
    return true;
}

/* A capture that any flow has shown to drop packets proves no loss. */
static void doubt_losses(et_pairing *pairing, const et_flow *flow)
{
    const et_paired_flow *paired = et_pairing_flow(pairing, flow->id);
    for (size_t i = 0; paired && i < flow->trace.count; i++) {
        const et_packet *packet = &flow->trace.items[i];
        et_pair_capture far = packet->from == paired->near_side ? ET_PAIR_OTHER : ET_PAIR_FIRST;
        et_fate *fate = &pairing->fates[packet->frame];
        if (pairing->captures[far].facts.has_drops && fate->earlier == ET_DELIVERY_LOST)
            fate->is_earlier_likely = true;
    }
}

static int compare_flow_ids(const void *a, const void *b)
{
    return ET_COMPARE(((const et_flow *)a)->id, ((const et_flow *)b)->id);
}

/* Requests and their answers make any capture the receiver's of something. */
enum {
    REVERSED_RATIO = 4
};

bool et_pairing_match(et_pairing *pairing, et_error *error)
{
    et_flow_list *first = &pairing->captures[ET_PAIR_FIRST].flows;
    et_flow_list *other = &pairing->captures[ET_PAIR_OTHER].flows;
    ET_SORT(first, compare_flow_ids);
    et_flow **twins = (et_flow **)et_array_zeroed(first->count, sizeof(et_flow *));
    pairing->fates = et_array_zeroed(pairing->captures[ET_PAIR_FIRST].last_frame, sizeof(et_fate));
    bool ok = twins && pairing->fates && et_identify_flows(first, other, twins);
    for (size_t i = 0; ok && i < first->count; i++)
        ok = !twins[i] || pair_twins(pairing, &first->items[i], twins[i]);
    free((void *)twins);
    for (size_t i = 0; ok && i < first->count; i++)
        doubt_losses(pairing, &first->items[i]);

    et_pair_summary *summary = &pairing->summary;
    summary->unpaired_flows[ET_PAIR_FIRST] = first->count - summary->paired_flows;
    summary->unpaired_flows[ET_PAIR_OTHER] = other->count - summary->paired_flows;
    summary->is_reversed =
        pairing->payloads[ET_PAIR_OTHER] / REVERSED_RATIO > pairing->payloads[ET_PAIR_FIRST];
    summary->is_same_point = pairing->has_same_point && summary->paired_flows == 0;
    free_flows(pairing);
    return ok || et_fail_memory(error);
}

const et_pair_summary *et_pairing_summary(const et_pairing *pairing)
{
    return &pairing->summary;
}

static int compare_entry_ids(const void *a, const void *b)
{
    return ET_COMPARE(((const paired_entry *)a)->id, ((const paired_entry *)b)->id);
}

const et_paired_flow *et_pairing_flow(const et_pairing *pairing, uint64_t flow_id)
{
    size_t at = ET_RANK(&pairing->paired, &(paired_entry){.id = flow_id}, compare_entry_ids);
    bool is_found = at < pairing->paired.count && pairing->paired.items[at].id == flow_id;
    return is_found ? &pairing->paired.items[at].flow : NULL;
}

et_fate et_pairing_fate(const et_pairing *pairing, uint64_t frame)
{
    return frame <= pairing->captures[ET_PAIR_FIRST].last_frame ? pairing->fates[frame]
                                                                : (et_fate){0};
}

void et_pairing_free(et_pairing *pairing)
{
    if (!pairing)
        return;
    free_flows(pairing);
    for (size_t i = 0; i < pairing->paired.count; i++)
        free(pairing->paired.items[i].flow.other_trace.items);
    free(pairing->paired.items);
    free(pairing->fates);
    free(pairing);
}
