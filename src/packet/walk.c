#include "walk.h"

enum {
    MAX_DATAGRAM = UINT16_MAX
};

et_skip et_walk_shortfall(et_walk *walk, size_t size)
{
    if (walk->lacks_fragment)
        return ET_SKIP_FRAGMENT;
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
    if (walk->options->split_vlans && id != 0)
        walk->network = et_hash_add(walk->network, id);
}

et_skip et_walk_fragment(et_walk *walk, et_fragment_header header)
{
    if (header.offset == 0 && !header.has_more)
        return header.follow(walk, header.next);
    if (walk->length == 0 || walk->length > MAX_DATAGRAM - header.offset)
        return ET_SKIP_MALFORMED;
    if (walk->fragment) {
        *walk->fragment = (et_fragment){header, *walk, *walk->segment};
        walk->result.is_fragment = true;
    }
    if (walk->fragment || header.offset > 0)
        return ET_SKIP_FRAGMENT;
    walk->segment->is_fragment = walk->is_partial = true;
    return header.follow(walk, header.next);
}

et_decoding et_walk_resume(const et_fragment *start, uint32_t subframe, et_segment *segment,
                           et_fragment *fragment)
{
    *segment = start->segment;
    et_walk walk = start->walk;
    walk.frame_length = walk.offset + (uint32_t)walk.length;
    walk.link_end = walk.result.next_subframe = 0;
    walk.subframe = subframe;
    walk.is_in_subframe = false;
    walk.segment = segment;
    walk.fragment = fragment;
    et_walk_end(&walk, start->header.follow(&walk, start->header.next));
    return walk.result;
}
