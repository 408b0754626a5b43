/* Any run of frames, through the filter, the reassembly and the counts. */
#include "fuzz.h"

#include "../../src/packet/intake.h"
#include <stdlib.h>

static void check(const et_segment *segment, uint64_t frames)
{
    assert(segment->frame >= 1 && segment->frame <= frames);
    assert(segment->source.ip_version == 4 || segment->source.ip_version == 6);
    assert(segment->source.ip_version == segment->destination.ip_version);
    assert(!segment->is_fragment || segment->is_damaged);
    assert(!segment->is_fragment || segment->checksum == ET_CHECKSUM_UNKNOWN);
}

static void release(et_intake *intake, uint64_t frames)
{
    et_segment segment;
    while (et_intake_release(intake, &segment))
        check(&segment, frames);
    assert(!intake->is_out_of_memory);
}

/* From a buffer of its own, so that the sanitizer sees a read past its end or after its time. */
static void take_in(et_intake *intake, et_frame frame, et_bytes bytes)
{
    uint8_t *copy = malloc(bytes.size > 0 ? bytes.size : 1);
    assert(copy);
    memcpy(copy, bytes.data, bytes.size);
    frame.bytes = copy;
    et_segment segment;
    if (et_intake_frame(intake, &frame, &segment))
        check(&segment, frame.number);
    free(copy);
    release(intake, frame.number);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Compiling is slow, so the filter's programs last from one input to the next. */
    static et_intake intake;
    et_bytes input = {data, size};
    intake.filter.expression = et_u8(input, 0) & FUZZ_FILTER ? "port 5999 or (vlan and ip6)" : NULL;
    intake.options.split_vlans = et_u8(input, 0) & FUZZ_SPLIT_VLANS;
    input = et_bytes_from(input, 1);
    et_frame frame = {0};
    for (fuzz_run_frame head; input.size >= sizeof head;) {
        memcpy(&head, input.data, sizeof head);
        et_bytes bytes = et_bytes_part(input, sizeof head, head.captured);
        frame.number++;
        frame.time += head.seconds * ET_SECOND;
        frame.captured = (uint32_t)bytes.size;
        frame.length = frame.captured + head.uncaptured;
        frame.link_type = head.link_type % FUZZ_LINK_TYPES;
        frame.is_damaged = head.is_damaged & 1;
        take_in(&intake, frame, bytes);
        input = et_bytes_from(input, sizeof head + bytes.size);
    }
    et_intake_end(&intake);
    release(&intake, frame.number);

    const et_source_stats *stats = &intake.tally.stats;
    uint64_t counted = stats->tcp_packets;
    for (size_t i = 0; i < ET_SKIP_COUNT; i++)
        counted += stats->skipped[i];
    assert(counted == frame.number && stats->packets == frame.number);
    assert(et_backlog_is_empty(&intake.backlog) && intake.backlog.reassembly.bytes == 0);
    et_intake_reset(&intake);
    return 0;
}
