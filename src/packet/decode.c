#include "walk.h"

et_decoding et_decode(const et_frame *frame, const et_decode_options *options, et_segment *segment)
{
    static const et_decode_options defaults;
    et_walk walk;
    uint32_t subframe = 0;
    do {
        et_walk_begin(&walk, frame, options ? options : &defaults, segment);
        walk.subframe = subframe;
        et_walk_end(&walk, et_dispatch_tables.link(&walk, frame->link_type));
        subframe = walk.result.next_subframe;
    } while (walk.result.skip != ET_SKIP_NONE && subframe != 0);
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
