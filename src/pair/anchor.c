#include "anchor.h"

#include "eifeltrace/base/sort.h"

#include <stdlib.h>

typedef struct {
    const et_packet *packet;
    uint32_t tsval; /* 0 unless it is part of the key */
    bool is_alone;  /* no other packet of its capture has its numbers, or any of its bytes */
} entry;

typedef ET_ARRAY(entry) entry_list;

static et_seq first_sack_end(const et_packet *packet)
{
    return packet->sack_count > 0 ? packet->sack[0].end : 0;
}

/* Segments are known by where they start, bare ACKs by what they acknowledge too. */
static int compare_numbers(const void *left, const void *right)
{
    const et_packet *a = ((const entry *)left)->packet, *b = ((const entry *)right)->packet;
    bool is_segment = et_packet_is_segment(a);
    if (is_segment != et_packet_is_segment(b))
        return is_segment ? 1 : -1;
    if (a->seq != b->seq)
        return ET_COMPARE(a->seq, b->seq);
    if (is_segment)
        return ET_COMPARE(((const entry *)left)->tsval, ((const entry *)right)->tsval);
    return a->ack != b->ack ? ET_COMPARE(a->ack, b->ack)
                            : ET_COMPARE(first_sack_end(a), first_sack_end(b));
}

static void mark_loners(entry_list *list)
{
    et_seq reach = INT64_MIN;
    for (size_t i = 0; i < list->count; i++) {
        entry *each = &list->items[i];
        bool goes_by_bytes = et_packet_is_segment(each->packet) && each->tsval == 0;
        each->is_alone = true;
        if (i > 0 && (goes_by_bytes ? each->packet->seq < reach : !compare_numbers(each - 1, each)))
            each[-1].is_alone = each->is_alone = false;
        if (goes_by_bytes)
            reach = et_max(reach, et_packet_range(each->packet).end);
    }
}

static bool list_packets(entry_list *list, const et_trace *trace, et_side side, et_range whole,
                         et_anchor_key key)
{
    list->count = 0;
    for (size_t i = 0; i < trace->count; i++) {
        const et_packet *packet = &trace->items[i];
        if (packet->from != side || !et_packet_is_pairable(packet) ||
            (et_packet_is_segment(packet) && !et_range_covers(whole, et_packet_range(packet))))
            continue;
        entry *slot = ET_ARRAY_PUSH(list);
        if (!slot)
            return false;
        bool has_tsval = key == ET_ANCHORS_BY_TSVAL && packet->has_timestamps;
        *slot = (entry){.packet = packet, .tsval = has_tsval ? packet->tsval : 0};
    }
    ET_SORT(list, compare_numbers);
    mark_loners(list);
    return true;
}

static bool is_between(const entry *each, const entry_list *opposite, size_t next)
{
    if (next == 0 || et_packet_is_segment(opposite->items[next].packet))
        return false;
    const et_packet *below = opposite->items[next - 1].packet,
                    *above = opposite->items[next].packet;
    return below->ack < each->packet->ack && each->packet->ack < above->ack;
}

static bool join(et_anchors *anchors, const entry_list lists[2], et_side side)
{
    for (size_t i = 0, j = 0; i < lists[ET_PAIR_FIRST].count && j < lists[ET_PAIR_OTHER].count;) {
        const entry *first = &lists[ET_PAIR_FIRST].items[i];
        const entry *other = &lists[ET_PAIR_OTHER].items[j];
        int order = compare_numbers(first, other);
        if (order < 0 && is_between(first, &lists[ET_PAIR_OTHER], j))
            anchors->lacks_acks[side][ET_PAIR_OTHER] = true;
        if (order > 0 && is_between(other, &lists[ET_PAIR_FIRST], i))
            anchors->lacks_acks[side][ET_PAIR_FIRST] = true;
        i += order <= 0;
        j += order >= 0;
        if (order != 0)
            continue;
        if (first->is_alone != other->is_alone)
            anchors->has_surplus[side][first->is_alone ? ET_PAIR_OTHER : ET_PAIR_FIRST] = true;
        if (!first->is_alone || !other->is_alone)
            continue;
        et_anchor *slot = ET_ARRAY_PUSH(&anchors->list);
        if (!slot)
            return false;
        *slot = (et_anchor){{first->packet, other->packet}};
    }
    return true;
}

static int compare_first_frames(const void *a, const void *b)
{
    return ET_COMPARE(((const et_anchor *)a)->in[ET_PAIR_FIRST],
                      ((const et_anchor *)b)->in[ET_PAIR_FIRST]);
}

bool et_anchors_find(et_anchors *anchors, const et_excerpt excerpts[2], const et_range wholes[2],
                     et_anchor_key key)
{
    *anchors = (et_anchors){0};
    entry_list lists[2] = {0};
    bool ok = true;
    for (et_side side = ET_CLIENT; ok && side <= ET_SERVER; side++)
        ok = list_packets(&lists[ET_PAIR_FIRST], &excerpts[ET_PAIR_FIRST].trace, side, wholes[side],
                          key) &&
             list_packets(&lists[ET_PAIR_OTHER], &excerpts[ET_PAIR_OTHER].trace, side, wholes[side],
                          key) &&
             join(anchors, lists, side);
    free(lists[ET_PAIR_FIRST].items);
    free(lists[ET_PAIR_OTHER].items);
    ET_SORT(&anchors->list, compare_first_frames);
    return ok;
}
