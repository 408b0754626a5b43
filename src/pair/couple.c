/*
 * Pairing needs every transmission of a byte in view, in both captures. So a long flow is cut by
 * sequence number. Each step unpacks the first parts of both logs, and settles the segments below
 * the lowest byte that a later part holds. Parts that hold only such segments are then freed.
 */
#include "couple.h"

#include "results.h"
#include "twins.h"

#include <stdlib.h>

/* How long the logs must go on after a step's parts: time for a late original or a timeout. */
#define LOOKAHEAD (3 * ET_SECOND)

/* In parts. */
enum {
    SHORTEST_STEP = 16,
    LONGEST_STEP = 512,
    LONGEST_LOOKAHEAD = 1400,
    MARGIN = 1, /* on each side of a step, for the ACKs and neighbours of its segments */
};

/* The segments of one side in one capture. */
typedef struct {
    uint64_t payload;
    et_fate_counts counts;
} tally;

struct et_couple {
    et_half *halves[2];
    size_t step; /* grows while a flight does not fit */
    et_seq settled[2];
    et_twins_memory memory;
    tally tallies[2][2]; /* by capture and side */
    uint64_t packets;
};

bool et_couple_form(et_half *first, et_half *other)
{
    et_couple *couple = malloc(sizeof *couple);
    if (!couple)
        return false;
    *couple = (et_couple){
        .halves = {first, other}, .step = SHORTEST_STEP, .settled = {INT64_MIN, INT64_MIN}};
    first->couple = other->couple = couple;
    return true;
}

static size_t at_most(size_t count, size_t limit)
{
    return count < limit ? count : limit;
}

static et_seq choose_cut(const et_couple *couple, et_side side)
{
    et_seq lowest_later = INT64_MAX, highest = INT64_MIN;
    for (size_t c = 0; c < ET_COUNT(couple->halves); c++) {
        const et_half *half = couple->halves[c];
        lowest_later = et_min(lowest_later, et_half_span(half, side, couple->step, SIZE_MAX).start);
        highest = et_max(highest, et_half_span(half, side, 0, couple->step).end);
    }
    return et_min(lowest_later, highest);
}

static void count_fate(tally *sum, const et_packet *packet, et_fate fate)
{
    if (fate.sending == ET_SENDING_COPY)
        return;
    sum->payload += packet->length;
    sum->counts.lost += fate.delivery == ET_DELIVERY_LOST;
    sum->counts.unknown += fate.delivery == ET_DELIVERY_UNKNOWN;
    if (fate.delivery == ET_DELIVERY_DELIVERED) {
        sum->counts.delivered++;
        sum->counts.reordered += fate.reorder_length > 0;
        sum->counts.duplicated += fate.duplicates > 0;
    }
}

static bool settle(et_couple *couple, const et_twins *twins, et_pair_capture capture,
                   et_pair_state *state, et_error *error)
{
    const et_trace *trace = &twins->excerpts[capture].trace;
    for (size_t i = 0; i < trace->count; i++) {
        const et_packet *packet = &trace->items[i];
        const et_range range = et_packet_range(packet), whole = twins->wholes[packet->from];
        if (!et_packet_is_segment(packet) || !et_packet_is_pairable(packet) ||
            range.end <= couple->settled[packet->from] || range.end > whole.end)
            continue;
        const et_fate fate = range.start >= whole.start ? twins->fates[capture][i] : (et_fate){0};
        const bool leaves_first = packet->from == couple->memory.near_side;
        count_fate(&couple->tallies[capture][packet->from], packet, fate);
        if (capture == ET_PAIR_FIRST &&
            !et_results_add_fate(state->results, packet->frame, fate,
                                 leaves_first ? ET_PAIR_OTHER : ET_PAIR_FIRST, error))
            return false;
    }
    return true;
}

static size_t count_settled_parts(const et_couple *couple, const et_half *half)
{
    size_t count = 0;
    while (count < at_most(half->parts.count, couple->step) &&
           et_half_span(half, ET_CLIENT, count, count + 1).end <= couple->settled[ET_CLIENT] &&
           et_half_span(half, ET_SERVER, count, count + 1).end <= couple->settled[ET_SERVER])
        count++;
    return count > MARGIN ? count - MARGIN : 0;
}

static bool drop_parts(et_couple *couple, const et_twins *twins, const size_t counts[2],
                       et_pair_state *state, et_error *error)
{
    size_t packets[2];
    for (size_t c = 0; c < ET_COUNT(packets); c++) {
        packets[c] = couple->halves[c]->packets;
        et_half_drop(couple->halves[c], counts[c]);
        packets[c] -= couple->halves[c]->packets;
    }
    couple->packets += packets[ET_PAIR_FIRST];
    return !state->keeps_traces ||
           et_results_add_packets(state->results, couple->halves[ET_PAIR_FIRST]->connection.id,
                                  twins->excerpts[ET_PAIR_OTHER].trace.items,
                                  packets[ET_PAIR_OTHER], error);
}

/* A step that frees little is too short for the flight. A stretch that never settles is cut. */
static void choose_drops(et_couple *couple, bool is_last, size_t counts[2])
{
    for (size_t c = 0; c < ET_COUNT(couple->halves); c++)
        counts[c] = is_last ? couple->halves[c]->parts.count
                            : count_settled_parts(couple, couple->halves[c]);
    const size_t most = counts[0] > counts[1] ? counts[0] : counts[1];
    if (most >= couple->step - couple->step / 8 && couple->step > SHORTEST_STEP)
        couple->step /= 2;
    else if (most < couple->step / 2 && couple->step < LONGEST_STEP)
        couple->step *= 2;
    else if (most < couple->step / 4 && !is_last)
        for (size_t c = 0; c < ET_COUNT(couple->halves); c++)
            counts[c] = at_most(couple->halves[c]->parts.count, couple->step / 2);
}

static bool take_step(et_couple *couple, bool is_last, et_pair_state *state, et_error *error)
{
    et_twins twins = {.has_drops = state->has_drops};
    for (et_side side = ET_CLIENT; side <= ET_SERVER; side++)
        twins.wholes[side] =
            (et_range){et_max(et_half_whole_from(couple->halves[ET_PAIR_FIRST], side),
                              et_half_whole_from(couple->halves[ET_PAIR_OTHER], side)),
                       is_last ? INT64_MAX : choose_cut(couple, side)};
    bool ok = true;
    for (size_t c = 0; ok && c < ET_COUNT(couple->halves); c++) {
        const et_half *half = couple->halves[c];
        ok =
            et_excerpt_init(&twins.excerpts[c], half,
                            at_most(half->parts.count, couple->step + MARGIN), state->positions[c]);
    }
    ok = (ok && et_twins_pair(&twins, &couple->memory)) || et_fail_memory(error);
    ok = ok && settle(couple, &twins, ET_PAIR_FIRST, state, error) &&
         settle(couple, &twins, ET_PAIR_OTHER, state, error);
    if (ok) {
        for (size_t side = 0; side < 2; side++)
            couple->settled[side] = et_max(couple->settled[side], twins.wholes[side].end);
        if (twins.latest.in[ET_PAIR_FIRST])
            et_sync_update(&state->sync, (et_sync){twins.latest.in[ET_PAIR_FIRST]->frame,
                                                   {twins.latest.in[ET_PAIR_FIRST]->time,
                                                    twins.latest.in[ET_PAIR_OTHER]->time}});
        size_t counts[2];
        choose_drops(couple, is_last, counts);
        ok = drop_parts(couple, &twins, counts, state, error);
    }
    et_twins_free(&twins);
    return ok;
}

static bool has_lookahead(const et_couple *couple, const et_half *half)
{
    const size_t next = couple->step + MARGIN;
    return half->has_ended ||
           (half->parts.count > next &&
            half->connection.end_time - half->parts.items[next].end_time >= LOOKAHEAD);
}

static bool is_step_due(const et_couple *couple)
{
    const et_half *first = couple->halves[ET_PAIR_FIRST], *other = couple->halves[ET_PAIR_OTHER];
    const size_t most =
        first->parts.count > other->parts.count ? first->parts.count : other->parts.count;
    return most > couple->step + LONGEST_LOOKAHEAD ||
           (most > couple->step + MARGIN && has_lookahead(couple, first) &&
            has_lookahead(couple, other));
}

static void summarize(const et_couple *couple, const et_paired_flow *paired, et_pair_state *state)
{
    et_pair_summary *summary = &state->summary;
    summary->paired_flows++;
    if (paired->clock.is_two_way == summary->clock.is_two_way
            ? couple->packets > state->clock_packets
            : paired->clock.is_two_way) {
        summary->clock = paired->clock;
        state->clock_packets = couple->packets;
    }
    if (!paired->clock.is_two_way)
        return; /* its near side is a guess */
    const tally *seen = couple->tallies[ET_PAIR_FIRST];
    state->payloads[ET_PAIR_FIRST] += seen[paired->near_side].payload;
    state->payloads[ET_PAIR_OTHER] += seen[et_side_other(paired->near_side)].payload;
}

static bool conclude(const et_couple *couple, et_pair_state *state, et_error *error)
{
    const et_twins_memory *memory = &couple->memory;
    state->has_same_point |= memory->has_same_point;
    if (!memory->is_paired)
        return true;
    const et_half *other = couple->halves[ET_PAIR_OTHER];
    et_paired_flow paired = {.other_id = other->connection.id,
                             .near_side = memory->near_side,
                             .clock = et_clock_estimate(&memory->samples, memory->near_side)};
    paired.clock.wall_offset =
        paired.clock.offset + (state->starts[ET_PAIR_OTHER] - state->starts[ET_PAIR_FIRST]);
    paired.clock.has_wall_offset = true;
    for (et_side side = ET_CLIENT; side <= ET_SERVER; side++) {
        paired.other_endpoints[side] = other->connection.endpoints[et_half_own_side(other, side)];
        paired.fates[side] =
            couple->tallies[side == paired.near_side ? ET_PAIR_FIRST : ET_PAIR_OTHER][side].counts;
    }
    summarize(couple, &paired, state);
    return et_results_add_flow(state->results, couple->halves[ET_PAIR_FIRST]->connection.id,
                               &paired, error);
}

static bool has_ended(const et_couple *couple)
{
    return couple->halves[ET_PAIR_FIRST]->has_ended && couple->halves[ET_PAIR_OTHER]->has_ended;
}

static void free_couple(et_couple *couple)
{
    et_half_free(couple->halves[ET_PAIR_FIRST]);
    et_half_free(couple->halves[ET_PAIR_OTHER]);
    free(couple->memory.samples.items);
    free(couple);
}

bool et_couple_advance(et_couple *couple, et_pair_state *state, et_error *error)
{
    bool ok = true;
    while (ok && is_step_due(couple))
        ok = take_step(couple, false, state, error);
    if (!has_ended(couple))
        return ok;
    ok = ok && take_step(couple, true, state, error) && conclude(couple, state, error);
    free_couple(couple);
    return ok;
}

void et_couple_abandon(et_half *half)
{
    half->has_ended = true;
    if (has_ended(half->couple))
        free_couple(half->couple);
}
