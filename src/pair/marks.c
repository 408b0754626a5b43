#include "marks.h"

enum {
    CONSENSUS_PERCENT = 90, /* not all: a gap in a capture makes a few false anchors */
    ANCHORS_FOR_SHIFT = 3,  /* any two timestamps differ by some shift */
    SMALLEST_PIECE = 128,   /* of an offloaded frame, its last aside */
};

static uint32_t mark_of(const et_packet *packet, et_header_mark mark)
{
    switch (mark) {
    case ET_MARK_TSVAL:
        return packet->has_timestamps ? packet->tsval : 0;
    case ET_MARK_TSECR:
        return packet->has_timestamps ? packet->tsecr : 0;
    case ET_MARK_ACK:
        return packet->flags & ET_TCP_ACK ? (uint32_t)packet->ack : 0;
    case ET_MARK_WINDOW:
        return packet->window;
    case ET_MARK_FLAGS:
        return packet->flags;
    default:
        return packet->ip_id;
    }
}

static uint32_t difference(const et_anchor *pair, et_header_mark mark)
{
    return mark_of(pair->in[ET_PAIR_OTHER], mark) - mark_of(pair->in[ET_PAIR_FIRST], mark);
}

/* An option that was cut off or removed contradicts nothing, nor do the flags of a piece. */
static bool both_have(const et_anchor *pair, et_header_mark mark)
{
    const et_packet *first = pair->in[ET_PAIR_FIRST], *other = pair->in[ET_PAIR_OTHER];
    if (mark == ET_MARK_FLAGS)
        return et_packets_are_cut_alike(first, other);
    return (mark != ET_MARK_TSVAL && mark != ET_MARK_TSECR) ||
           (first->has_timestamps && other->has_timestamps);
}

static bool agrees(const et_marks *marks, const et_anchor *pair, et_header_mark mark)
{
    return !both_have(pair, mark) ||
           difference(pair, mark) == (mark == ET_MARK_TSVAL ? marks->tsval_shift : 0);
}

static bool conflicts(const et_marks *marks, const et_anchor *pair, et_header_mark mark)
{
    return marks->is_kept[mark] && !agrees(marks, pair, mark);
}

/* Boyer and Moore's majority vote. */
static uint32_t commonest_tsval_shift(const et_anchor_list *anchors, et_side side)
{
    uint32_t shift = 0;
    size_t lead = 0;
    for (size_t i = 0; i < anchors->count; i++) {
        const et_anchor *anchor = &anchors->items[i];
        if (et_anchor_side(anchor) != side || !both_have(anchor, ET_MARK_TSVAL))
            continue;
        if (lead == 0)
            shift = difference(anchor, ET_MARK_TSVAL);
        lead = shift == difference(anchor, ET_MARK_TSVAL) ? lead + 1 : lead - 1;
    }
    return lead >= ANCHORS_FOR_SHIFT ? shift : 0;
}

static void learn_mark(et_marks *marks, const et_anchor_list *anchors, et_side side,
                       et_header_mark mark)
{
    size_t seen = 0, agreed = 0;
    bool is_set = false, varies = false;
    uint32_t previous = 0;
    for (size_t i = 0; i < anchors->count; i++) {
        const et_anchor *anchor = &anchors->items[i];
        if (et_anchor_side(anchor) != side || !both_have(anchor, mark))
            continue;
        uint32_t value = mark_of(anchor->in[ET_PAIR_FIRST], mark);
        is_set |= value != 0;
        varies |= seen > 0 && value != previous;
        previous = value;
        seen++;
        agreed += agrees(marks, anchor, mark);
    }
    bool has_consensus = agreed * 100 >= seen * CONSENSUS_PERCENT;
    if (mark != ET_MARK_TSVAL && mark != ET_MARK_IP_ID) {
        marks->is_kept[mark] = is_set && has_consensus;
        return;
    }
    marks->is_kept[mark] = (mark == ET_MARK_IP_ID ? varies : is_set) && agreed * 2 > seen;
    if (mark == ET_MARK_TSVAL)
        marks->has_other_timestamps = is_set && !marks->is_kept[mark];
    marks->is_contested |= marks->is_kept[mark] && !has_consensus;
}

void et_marks_learn(et_marks marks[2], et_anchor_list *anchors)
{
    for (et_side side = ET_CLIENT; side <= ET_SERVER; side++) {
        marks[side].tsval_shift = commonest_tsval_shift(anchors, side);
        for (et_header_mark mark = 0; mark < ET_MARK_COUNT; mark++)
            learn_mark(&marks[side], anchors, side, mark);
    }
    size_t kept = 0;
    for (size_t i = 0; i < anchors->count; i++) {
        const et_anchor *anchor = &anchors->items[i];
        if (et_marks_distance(&marks[et_anchor_side(anchor)], anchor) != ET_NO_MATCH)
            anchors->items[kept++] = *anchor;
    }
    anchors->count = kept;
}

int32_t et_marks_ticks_apart(const et_marks *marks, const et_anchor *pair)
{
    if (!marks->is_kept[ET_MARK_TSVAL] || !both_have(pair, ET_MARK_TSVAL))
        return 0;
    return et_serial_diff(difference(pair, ET_MARK_TSVAL), marks->tsval_shift);
}

unsigned et_marks_distance(const et_marks *marks, const et_anchor *pair)
{
    for (et_header_mark mark = 0; mark < ET_MARK_IP_ID; mark++)
        if (conflicts(marks, pair, mark))
            return ET_NO_MATCH;
    if (!marks->is_kept[ET_MARK_IP_ID])
        return 0;
    et_seq bytes = pair->in[ET_PAIR_OTHER]->seq - pair->in[ET_PAIR_FIRST]->seq;
    uint32_t ids = difference(pair, ET_MARK_IP_ID);
    uint16_t pieces = (uint16_t)(bytes < 0 ? -ids : ids);
    et_seq most_pieces = ((bytes < 0 ? -bytes : bytes) + SMALLEST_PIECE - 1) / SMALLEST_PIECE;
    return pieces <= most_pieces ? pieces : ET_NO_MATCH;
}
