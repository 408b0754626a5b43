/* Any bytes as a frame of any link type. */
#include "fuzz.h"

#include "../../src/packet/shortcut.h"
#include "eifeltrace/packet/decode.h"
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_frame head;
    if (size < sizeof head)
        return 0;
    memcpy(&head, data, sizeof head);
    et_frame frame = {.number = 1,
                      .bytes = data + sizeof head,
                      .captured = (uint32_t)(size - sizeof head),
                      .link_type = head.link_type};
    if (__builtin_add_overflow(frame.captured, head.uncaptured, &frame.length))
        frame.length = UINT32_MAX;

    /* Any kind of tunnel on a port that the seeds use. */
    et_decode_options options = {.split_vlans = head.split_vlans & 1,
                                 .tunnel_ports = {{4800, head.split_vlans >> 8}}};
    options.tunnel_port_count = et_tunnel_name(options.tunnel_ports[0].kind) != NULL;
    et_segment segment;
    et_decoding decoding = et_decode(&frame, &options, &segment);
    assert(decoding.skip < ET_SKIP_COUNT);
    assert(decoding.ip_offset <= frame.captured);
    assert(decoding.inner_ip_offset <= frame.captured && !decoding.is_fragment);
    assert(!segment.icmp || decoding.skip == ET_SKIP_ICMP);
    et_segment quick;
    if (et_decode_shortcuts(&frame, 1, !options.split_vlans, &quick))
        assert(decoding.skip == ET_SKIP_NONE && decoding.snap_needed == 0 &&
               memcmp((const uint8_t *)&quick, (const uint8_t *)&segment, sizeof quick) == 0);
    if (decoding.skip != ET_SKIP_NONE && !segment.icmp)
        return 0;
    assert(segment.frame == frame.number);
    assert(segment.sack_count <= ET_SACK_BLOCKS);
    assert(segment.source.ip_version == 4 || segment.source.ip_version == 6);
    assert(segment.source.ip_version == segment.destination.ip_version);
    return 0;
}
