/* Any run of segments, through the tracker, the judgements and every detector. */
#include "fuzz.h"

#include "eifeltrace/verdict/analysis.h"
#include <stdlib.h>
#include <string.h>

typedef struct {
    const uint8_t *records;
    uint64_t count;
    uint64_t packets; /* that the flows ended so far account for */
} run;

static fuzz_segment record_of(const run *input, uint64_t frame)
{
    assert(frame >= 1 && frame <= input->count);
    fuzz_segment record;
    memcpy(&record, input->records + (frame - 1) * sizeof record, sizeof record);
    return record;
}

static et_endpoint endpoint_of(uint8_t port)
{
    return (et_endpoint){.address = {192, 0, 2, port}, .port = port, .ip_version = 4};
}

static et_segment segment_of(const run *input, uint64_t frame, et_time before)
{
    fuzz_segment record = record_of(input, frame);
    et_time gap = record.microseconds * (record.fate & 0x80 ? ET_SECOND : ET_MICROSECOND);
    et_segment segment = {.frame = frame,
                          .time = et_max(-ET_TIME_MAX / 2, et_min(ET_TIME_MAX / 2, before + gap)),
                          .source = endpoint_of(record.source_port),
                          .destination = endpoint_of(record.destination_port),
                          .tap = record.tap,
                          .seq = record.seq,
                          .ack = record.ack,
                          .length = record.length,
                          .tsval = record.tsval,
                          .tsecr = record.tsecr,
                          .flags = record.flags & (2 * ET_TCP_XMIT - 1),
                          .window = record.window,
                          .ip_id = record.ip_id,
                          .mss = record.mss,
                          .options = record.options & (2 * ET_OPTION_CUT - 1),
                          .sack_count = record.sack_count % (ET_SACK_BLOCKS + 1),
                          .window_scale = record.window_scale & 0xF,
                          .ttl = record.ttl,
                          .is_fragment = record.fate & 0x40};
    for (size_t i = 0; i < segment.sack_count; i++) {
        segment.sack[i].start = record.ack + (uint32_t)record.sack[i][0];
        segment.sack[i].end = record.ack + (uint32_t)record.sack[i][1];
    }
    return segment;
}

static et_fate fate_of(void *context, uint64_t frame)
{
    uint8_t bits = record_of(context, frame).fate;
    return (et_fate){.delivery = (bits & 3) % 3,
                     .sending = bits >> 2 & 3,
                     .earlier = (bits >> 4 & 3) % 3,
                     .is_earlier_likely = (bits & 3) == 3};
}

static et_keep keep_trace(void *context, const et_connection *connection)
{
    (void)context;
    (void)connection;
    return ET_KEEP_TRACE;
}

typedef et_detection replay(et_detector, const et_view *, size_t, et_steps *);

static void check_detectors(replay *detect, const et_view *view, size_t index)
{
    for (et_detector detector = 0; detector < ET_DETECTOR_COUNT; detector++) {
        et_steps steps = {0};
        et_detection told = detect(detector, view, index, &steps);
        et_detection silent = detect(detector, view, index, NULL);
        assert(told.result == silent.result && told.frame == silent.frame);
        assert(told.step || told.result == ET_RESULT_NOT_APPLICABLE);
        assert(told.frame <= view->stretch.last_frame);
        assert(steps.count <= ET_COUNT(steps.lines));
    }
}

static void check_retransmission(const et_flow *flow, size_t index, const et_judgement *judgement)
{
    const et_retransmission *copy = &flow->retransmissions.items[index];
    assert(copy->frame >= flow->first_frame && copy->frame <= flow->last_frame);
    assert(copy->episode < flow->episodes.count);
    assert(flow->episodes.items[copy->episode].from == copy->from);
    assert((judgement->verdict == ET_VERDICT_GENUINE) == (judgement->cause == ET_CAUSE_LOSS));
    assert(judgement->verdict != ET_VERDICT_UNKNOWN || judgement->certainty != ET_CERTAINTY_PROVEN);
    assert(judgement->evidence_count >= 1 && judgement->evidence_count <= ET_MAX_EVIDENCE);
    for (size_t i = 0; i < judgement->evidence_count; i++)
        assert(judgement->evidence[i].rule && judgement->evidence[i].frame <= flow->last_frame);
}

static bool check_stretch(void *context, void **notes, const et_view *view,
                          const et_judgements *judgements, et_error *error)
{
    (void)context;
    (void)notes;
    (void)judgements;
    (void)error;
    for (size_t i = 0; i < view->stretch.retransmissions.count; i++)
        check_detectors(et_detect_retransmission, view, i);
    for (size_t i = 0; i < view->stretch.episodes.count; i++)
        check_detectors(et_detect_episode, view, i);
    return true;
}

static bool check_flow(void *context, et_flow *flow, et_judgements *judgements, et_error *error)
{
    (void)error;
    for (size_t i = 0; i < flow->retransmissions.count; i++)
        check_retransmission(flow, i, &judgements->retransmissions[i]);
    size_t counted = 0;
    for (size_t i = 0; i < flow->episodes.count; i++) {
        uint32_t opener = flow->episodes.items[i].opener;
        assert(opener < flow->retransmissions.count);
        assert(flow->retransmissions.items[opener].episode == i);
        for (size_t verdict = 0; verdict < ET_VERDICT_COUNT; verdict++)
            counted += judgements->episodes[i].counts[verdict];
    }
    assert(counted == flow->retransmissions.count);

    run *input = context;
    for (size_t side = 0; side < 2; side++)
        input->packets += flow->directions[side].packets + flow->directions[side].capture_copies;
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    run input = {.records = data + 1, .count = (size - 1) / sizeof(fuzz_segment)};
    et_analysis *analysis = et_analysis_new(&(et_analysis_config){
        .max_flows = data[0] & FUZZ_MAX_FLOWS,
        .context = &input,
        .on_flow = check_flow,
        .on_stretch = check_stretch,
        .keep = data[0] & FUZZ_TRACE ? keep_trace : NULL,
        .fate_of = data[0] & FUZZ_FATES ? fate_of : NULL,
    });
    et_segment *segments = calloc(input.count + 1, sizeof *segments);
    assert(analysis && segments);
    for (uint64_t i = 0; i < input.count; i++)
        segments[i] = segment_of(&input, i + 1, i ? segments[i - 1].time : 0);

    et_error error;
    bool is_done = et_analysis_add(analysis, segments, input.count, &error) &&
                   et_analysis_finish(analysis, &error);
    assert(is_done);
    assert(input.packets == input.count);
    et_analysis_free(analysis);
    free(segments);
    return 0;
}
