#include "twins.h"

#include "leg.h"

#include <stdlib.h>

/* More clock jumps than this in one flow are not believed, unless timestamps vouch for it. */
enum {
    MOST_JUMPS = 1
};

typedef enum {
    APART,
    SAME_POINT,
    UNRELATED, /* alike in numbers, as two runs of a simulator are, but not in time */
} relation;

typedef struct {
    et_anchors anchors;
    et_marks marks[2];
    et_side near_side;
    et_jumps jumps;
    bool is_doubtful;
} survey;

static size_t count_holes(const et_trace *trace, et_side side)
{
    size_t holes = 0;
    et_seq highest = INT64_MIN;
    for (size_t i = 0; i < trace->count; i++) {
        const et_packet *packet = &trace->items[i];
        if (packet->from != side || !et_packet_is_pairable(packet))
            continue;
        holes += highest != INT64_MIN && packet->seq > highest;
        highest = et_max(highest, et_packet_range(packet).end);
    }
    return holes;
}

static et_side find_busier_side(const et_trace *trace)
{
    size_t segments[2] = {0};
    for (size_t i = 0; i < trace->count; i++)
        segments[trace->items[i].from] += et_packet_is_segment(&trace->items[i]);
    return segments[ET_SERVER] > segments[ET_CLIENT] ? ET_SERVER : ET_CLIENT;
}

/* The path makes holes in the sequence. With none to go by, the user's word stands. */
static et_side guess_near_side(const et_twins *twins)
{
    const et_trace *first = &twins->excerpts[ET_PAIR_FIRST].trace;
    const et_trace *other = &twins->excerpts[ET_PAIR_OTHER].trace;
    et_side sender = find_busier_side(first);
    return count_holes(first, sender) <= count_holes(other, sender) ? sender
                                                                    : et_side_other(sender);
}

static bool have_same_times(const et_trace *a, const et_trace *b)
{
    for (size_t i = 0; a->count == b->count && i < a->count; i++)
        if (llabs((a->items[i].time - a->items[0].time) / ET_MICROSECOND -
                  (b->items[i].time - b->items[0].time) / ET_MICROSECOND) > 1)
            return false;
    return a->count == b->count;
}

static uint64_t payload_between_anchors(const et_anchor_list *anchors, et_pair_capture capture)
{
    const et_packet *last = anchors->items[anchors->count - 1].in[capture];
    uint64_t payload = 0;
    for (const et_packet *packet = anchors->items[0].in[capture]; packet < last; packet++)
        payload += et_packet_is_pairable(packet) ? packet->length : 0;
    return payload;
}

/* A virtual link may take no time to speak of, and yet lose packets. */
static bool is_same_point(const et_twins *twins, const et_anchor_list *anchors, et_places places)
{
    if (places == ET_PLACES_ONE_WAY)
        return have_same_times(&twins->excerpts[ET_PAIR_FIRST].trace,
                               &twins->excerpts[ET_PAIR_OTHER].trace);
    return places == ET_PLACES_SAME && payload_between_anchors(anchors, ET_PAIR_FIRST) ==
                                           payload_between_anchors(anchors, ET_PAIR_OTHER);
}

static relation find_places(survey *found, const et_twins *twins, const et_twins_memory *memory)
{
    const et_anchor_list *anchors = &found->anchors.list;
    et_places places = et_clock_compare_places(anchors, &found->near_side);
    if (places != ET_PLACES_APART)
        found->near_side = memory->is_paired ? memory->near_side : guess_near_side(twins);
    found->jumps = et_clock_find_jumps(anchors, found->near_side);
    const et_marks *client = &found->marks[ET_CLIENT], *server = &found->marks[ET_SERVER];
    bool is_contested = client->is_contested || server->is_contested;
    bool is_vouched_for = client->is_kept[ET_MARK_TSVAL] && !is_contested;
    size_t unexplained = is_vouched_for ? 0 : found->jumps.count;
    found->is_doubtful = places != ET_PLACES_APART || unexplained > 0 || is_contested;
    if (unexplained > MOST_JUMPS || client->has_other_timestamps || server->has_other_timestamps)
        return UNRELATED;
    if (memory->is_paired)
        return found->near_side == memory->near_side ? APART : UNRELATED;
    return is_same_point(twins, anchors, places) ? SAME_POINT : APART;
}

static et_leg make_leg(const et_twins *twins, const survey *found, et_side side)
{
    et_pair_capture near = side == found->near_side ? ET_PAIR_FIRST : ET_PAIR_OTHER;
    et_pair_capture far = et_capture_opposite(near);
    return (et_leg){.side = side,
                    .near_capture = near,
                    .near = &twins->excerpts[near],
                    .far = &twins->excerpts[far],
                    .whole = twins->wholes[side],
                    .far_has_drops = twins->has_drops[far] ||
                                     found->anchors.lacks_acks[et_side_other(side)][far],
                    .near_has_drops =
                        twins->has_drops[near] || found->anchors.lacks_acks[side][near],
                    .slack = found->jumps.longest,
                    .marks = found->marks[side],
                    .duplicates_packets = found->anchors.has_surplus[side][far],
                    .is_doubtful = found->is_doubtful};
}

static bool follow_legs(const et_twins *twins, const survey *found, et_twins_memory *memory)
{
    et_leg legs[2] = {make_leg(twins, found, ET_CLIENT), make_leg(twins, found, ET_SERVER)};
    for (et_side side = ET_CLIENT; side <= ET_SERVER; side++) {
        legs[side].return_trips = &legs[et_side_other(side)].trips;
        legs[side].duplicates_packets |= memory->duplicates_packets[side];
        memory->duplicates_packets[side] = legs[side].duplicates_packets;
    }
    bool ok = et_leg_find_trips(&legs[ET_CLIENT], &found->anchors.list) &&
              et_leg_find_trips(&legs[ET_SERVER], &found->anchors.list) &&
              et_leg_find_fates(&legs[ET_CLIENT], twins->fates) &&
              et_leg_find_fates(&legs[ET_SERVER], twins->fates);
    for (size_t i = 0; i < ET_COUNT(legs); i++) {
        twins->has_drops[et_capture_opposite(legs[i].near_capture)] |= legs[i].far_has_drops;
        free(legs[i].trips.items);
    }
    return ok;
}

static bool has_both_sides(const et_anchor_list *anchors)
{
    for (size_t i = 1; i < anchors->count; i++)
        if (et_anchor_side(&anchors->items[i]) != et_anchor_side(anchors->items))
            return true;
    return false;
}

static bool take_anchors(survey *found, const et_twins *twins, et_anchor_key key)
{
    free(found->anchors.list.items);
    *found = (survey){0};
    if (!et_anchors_find(&found->anchors, twins->excerpts, twins->wholes, key))
        return false;
    et_marks_learn(found->marks, &found->anchors.list);
    return true;
}

/* One capture holds the originals and the other their resends, while the ACKs are the same. */
static bool holds_other_copies(const survey *found, const et_twins *twins, et_side side)
{
    const et_marks *acks = &found->marks[et_side_other(side)];
    return found->marks[side].has_other_timestamps && acks->is_kept[ET_MARK_TSVAL] &&
           !acks->is_contested &&
           !(twins->excerpts[ET_PAIR_FIRST].has_syn[side] &&
             twins->excerpts[ET_PAIR_OTHER].has_syn[side]);
}

/* Where the captures overlap only during a recovery, every byte may have been sent twice. */
static bool find_anchors(survey *found, const et_twins *twins)
{
    if (!take_anchors(found, twins, ET_ANCHORS_BY_NUMBERS))
        return false;
    return (has_both_sides(&found->anchors.list) && !holds_other_copies(found, twins, ET_CLIENT) &&
            !holds_other_copies(found, twins, ET_SERVER)) ||
           take_anchors(found, twins, ET_ANCHORS_BY_TSVAL);
}

static bool pair_anchored(et_twins *twins, survey *found, et_twins_memory *memory)
{
    const et_anchor_list *anchors = &found->anchors.list;
    const relation related = find_places(found, twins, memory);
    memory->has_same_point |= related == SAME_POINT;
    if (related != APART)
        return true;
    memory->is_paired = true;
    memory->near_side = found->near_side;
    if (anchors->count > 0)
        twins->latest = anchors->items[anchors->count - 1];
    return et_clock_sample_anchors(&memory->samples, anchors, found->near_side) &&
           follow_legs(twins, found, memory);
}

bool et_twins_pair(et_twins *twins, et_twins_memory *memory)
{
    bool is_whole = true;
    for (size_t i = 0; i < 2; i++) {
        twins->fates[i] = et_array_zeroed(twins->excerpts[i].trace.count, sizeof(et_fate));
        if (!twins->fates[i])
            return false;
        is_whole &= twins->wholes[i].start == INT64_MIN && twins->wholes[i].end == INT64_MAX;
    }
    survey found = {0};
    /* In a long flow, excerpts that share nothing are from before or after the captures overlap. */
    const bool ok = find_anchors(&found, twins) && ((found.anchors.list.count == 0 && !is_whole) ||
                                                    pair_anchored(twins, &found, memory));
    free(found.anchors.list.items);
    return ok;
}

void et_twins_free(et_twins *twins)
{
    for (size_t c = 0; c < ET_COUNT(twins->excerpts); c++) {
        free(twins->excerpts[c].trace.items);
        free(twins->fates[c]);
    }
}
