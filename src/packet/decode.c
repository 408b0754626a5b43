#include "walk.h"

et_skip et_walk_shortfall(et_walk *walk, size_t size)
{
    if (size > walk->length)
        return walk->is_partial ? ET_SKIP_FRAGMENT : ET_SKIP_MALFORMED;
    /* What follows is unknown, so allow for the longest that is usual. */
    walk->result.snap_needed = walk->offset + (uint32_t)size + ET_IPV6_HEADER + ET_MAX_TCP_HEADER;
    return ET_SKIP_TRUNCATED;
}

void et_walk_note_tap_bytes(et_walk *walk, et_bytes bytes)
{
    for (size_t at = 0; at < bytes.size; at += 2)
        et_walk_note_tap(walk, et_be16(bytes, at));
}

void et_walk_note_network(et_walk *walk, uint32_t id)
{
    et_walk_note_tap(walk, id);
    if (walk->split_vlans && id != 0)
        walk->network = et_hash_add(walk->network, id);
}

et_decoding et_decode(const et_frame *frame, bool split_vlans, et_segment *segment)
{
    static const et_segment blank;
    *segment = blank;
    segment->is_damaged = frame->is_damaged;
    et_walk walk = {
        .rest = {frame->bytes, frame->captured},
        .length = frame->length,
        .frame_length = frame->length,
        .split_vlans = split_vlans,
        .tap = et_hash_add(0, (uint64_t)frame->direction << 32 | frame->interface),
        .segment = segment,
        .result.ip_offset = frame->captured,
    };
    walk.result.skip = et_follow_link(&walk, frame->link_type);
    segment->frame = frame->number;
    segment->time = frame->time;
    segment->tap = (uint32_t)walk.tap;
    segment->network = (uint32_t)walk.network;
    return walk.result;
}

static const struct {
    const char *name;
    const char *words;
} skips[ET_SKIP_COUNT] = {
    [ET_SKIP_NONE] = {"none", "TCP"},
    [ET_SKIP_FILTERED] = {"filtered", "left out by the filter"},
    [ET_SKIP_UDP] = {"udp", "UDP"},
    [ET_SKIP_ICMP] = {"icmp", "ICMP"},
    [ET_SKIP_OTHER_IP] = {"other_ip", "of other IP protocols"},
    [ET_SKIP_ARP] = {"arp", "ARP"},
    [ET_SKIP_NOT_IP] = {"not_ip", "not IP"},
    [ET_SKIP_ENCRYPTED] = {"encrypted", "encrypted below TCP"},
    [ET_SKIP_FRAGMENT] = {"fragment", "IP fragments without a TCP header"},
    [ET_SKIP_UNKNOWN_LINK] = {"unknown_link", "of an unknown link type"},
    [ET_SKIP_TRUNCATED] = {"truncated", "cut short by the snap length"},
    [ET_SKIP_MALFORMED] = {"malformed", "malformed"},
    [ET_SKIP_TOO_DEEP] = {"too_deep", "nested too deeply"},
};

const char *et_skip_name(et_skip skip)
{
    return skips[skip].name;
}

const char *et_skip_words(et_skip skip)
{
    return skips[skip].words;
}
