#include "twins.h"

#include "clock.h"
#include "leg.h"

#include <stdlib.h>

/* More clock jumps than this in one flow are not believed, unless timestamps vouch for it. */
enum {
    MOST_JUMPS = 1
};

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

/* The path makes holes in the sequence. With none to go by, the user's word stands. */
static et_side guess_near_side(const et_twins *twins)
{
    const et_flow *first = twins->flows[ET_PAIR_FIRST], *other = twins->flows[ET_PAIR_OTHER];
    const et_direction *sides = first->directions;
    et_side sender = sides[ET_SERVER].segments > sides[ET_CLIENT].segments ? ET_SERVER : ET_CLIENT;
    return count_holes(&first->trace, sender) <= count_holes(&other->trace, sender)
               ? sender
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
        return have_same_times(&twins->flows[ET_PAIR_FIRST]->trace,
                               &twins->flows[ET_PAIR_OTHER]->trace);
    return places == ET_PLACES_SAME && payload_between_anchors(anchors, ET_PAIR_FIRST) ==
                                           payload_between_anchors(anchors, ET_PAIR_OTHER);
}

static et_twins_result find_places(survey *found, const et_twins *twins)
{
    const et_anchor_list *anchors = &found->anchors.list;
    et_places places = et_clock_compare_places(anchors, &found->near_side);
    if (places != ET_PLACES_APART)
        found->near_side = guess_near_side(twins);
    found->jumps = et_clock_find_jumps(anchors, found->near_side);
    const et_marks *client = &found->marks[ET_CLIENT], *server = &found->marks[ET_SERVER];
    bool is_contested = client->is_contested || server->is_contested;
    bool is_vouched_for = client->is_kept[ET_MARK_TSVAL] && !is_contested;
    size_t unexplained = is_vouched_for ? 0 : found->jumps.count;
    found->is_doubtful = places != ET_PLACES_APART || unexplained > 0 || is_contested;
    if (unexplained > MOST_JUMPS || client->has_other_timestamps || server->has_other_timestamps)
        return ET_TWINS_UNRELATED;
    return is_same_point(twins, anchors, places) ? ET_TWINS_SAME_POINT : ET_TWINS_PAIRED;
}

/* What follows a retired or superseded flow is filed under another. */
static double end_of_watch(const et_twins *twins, et_pair_capture capture)
{
    const et_flow *flow = twins->flows[capture];
    return et_time_seconds(flow->ending == ET_ENDING_RETIRED || flow->ending == ET_ENDING_REUSED
                               ? flow->end_time
                               : twins->captures[capture]->end);
}

static et_leg make_leg(const et_twins *twins, const survey *found, et_side side)
{
    et_pair_capture near = side == found->near_side ? ET_PAIR_FIRST : ET_PAIR_OTHER;
    et_pair_capture far = et_capture_opposite(near);
    return (et_leg){.side = side,
                    .near_capture = near,
                    .near = twins->flows[near],
                    .far = twins->flows[far],
                    .near_end = end_of_watch(twins, near),
                    .far_end = end_of_watch(twins, far),
                    .far_has_drops = twins->captures[far]->has_drops ||
                                     found->anchors.lacks_acks[et_side_other(side)][far],
                    .near_has_drops =
                        twins->captures[near]->has_drops || found->anchors.lacks_acks[side][near],
                    .slack = found->jumps.longest,
                    .marks = found->marks[side],
                    .duplicates_packets = found->anchors.has_surplus[side][far],
                    .is_doubtful = found->is_doubtful};
}

static bool follow_legs(const et_twins *twins, const survey *found, et_paired_flow *paired,
                        et_fate *fates)
{
    et_leg legs[2] = {make_leg(twins, found, ET_CLIENT), make_leg(twins, found, ET_SERVER)};
    legs[ET_CLIENT].return_trips = &legs[ET_SERVER].trips;
    legs[ET_SERVER].return_trips = &legs[ET_CLIENT].trips;
    bool ok = et_leg_find_trips(&legs[ET_CLIENT], &found->anchors.list) &&
              et_leg_find_trips(&legs[ET_SERVER], &found->anchors.list) &&
              et_leg_find_fates(&legs[ET_CLIENT], fates, &paired->fates[ET_CLIENT]) &&
              et_leg_find_fates(&legs[ET_SERVER], fates, &paired->fates[ET_SERVER]);
    for (size_t i = 0; i < ET_COUNT(legs); i++) {
        twins->captures[et_capture_opposite(legs[i].near_capture)]->has_drops |=
            legs[i].far_has_drops;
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
    if (!et_anchors_find(&found->anchors, twins->flows, key))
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
           !(twins->flows[ET_PAIR_FIRST]->directions[side].has_syn &&
             twins->flows[ET_PAIR_OTHER]->directions[side].has_syn);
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

et_twins_result et_twins_pair(const et_twins *twins, et_paired_flow *paired, et_fate *fates)
{
    survey found = {0};
    et_twins_result result =
        find_anchors(&found, twins) ? find_places(&found, twins) : ET_TWINS_NO_MEMORY;
    if (result == ET_TWINS_PAIRED) {
        paired->near_side = found.near_side;
        paired->clock = et_clock_estimate(&found.anchors.list, found.near_side);
        paired->clock.wall_offset = paired->clock.offset + (twins->captures[ET_PAIR_OTHER]->start -
                                                            twins->captures[ET_PAIR_FIRST]->start);
        paired->clock.has_wall_offset = true;
        if (!follow_legs(twins, &found, paired, fates))
            result = ET_TWINS_NO_MEMORY;
    }
    free(found.anchors.list.items);
    return result;
}
