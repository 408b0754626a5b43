/* Any run of segments, through the tracker, the pairing, the verdicts and the diagnosis. */
#include "fuzz.h"

#include "eifeltrace/diagnose/examination.h"
#include "eifeltrace/diagnose/findings.h"
#include "eifeltrace/pair/pairing.h"
#include "eifeltrace/verdict/analysis.h"
#include <stdlib.h>
#include <string.h>

enum {
    LONG_ROUNDS = 12
};

/* Readers keep any two times less than ET_TIME_MAX apart. */
#define FARTHEST_TIME (ET_TIME_MAX / 2 - ET_SECOND)

/* How far a host's numbers move in one round of the records. */
typedef struct {
    uint32_t seq;
    uint32_t tsval;
    uint16_t ip_id;
} stride;

typedef struct {
    const uint8_t *records;
    uint64_t record_count;
    uint64_t count;                   /* of frames, in all rounds */
    stride strides[UINT8_MAX + 1];    /* by port */
    ET_ARRAY(et_segment) captures[2]; /* by et_pair_capture */
    et_pairing *pairing;
    et_joiner *joiner;
    uint64_t packets; /* that the flows ended so far account for */
} run;

static fuzz_segment record_of(const run *input, uint64_t frame)
{
    assert(frame >= 1 && frame <= input->count);
    fuzz_segment record;
    memcpy(&record, input->records + (frame - 1) % input->record_count * sizeof record,
           sizeof record);
    const uint32_t round = (uint32_t)((frame - 1) / input->record_count);
    const stride own = input->strides[record.source_port];
    const stride peer = input->strides[record.destination_port];
    record.seq += round * own.seq;
    record.tsval += round * own.tsval;
    record.ip_id = (uint16_t)(record.ip_id + round * own.ip_id);
    record.ack += round * peer.seq;
    record.tsecr += round * peer.tsval;
    if (round > 0)
        record.flags &= (uint16_t)~ET_TCP_SYN;
    return record;
}

static void measure_strides(run *input)
{
    uint64_t firsts[UINT8_MAX + 1] = {0};
    for (uint64_t frame = 1; frame <= input->record_count; frame++) {
        const fuzz_segment last = record_of(input, frame);
        if (!firsts[last.source_port])
            firsts[last.source_port] = frame;
        const fuzz_segment first = record_of(input, firsts[last.source_port]);
        input->strides[last.source_port] =
            (stride){last.seq + last.length - first.seq, last.tsval - first.tsval + 1,
                     (uint16_t)(last.ip_id - first.ip_id + 1)};
    }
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
                          .time = et_max(-FARTHEST_TIME, et_min(FARTHEST_TIME, before + gap)),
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
                          .sack_count = (record.sack_count & 7) % (ET_SACK_BLOCKS + 1),
                          .is_damaged = record.sack_count & 0x08,
                          .repeats_other_flow = record.sack_count & 0x10,
                          .follows_other_flow = record.sack_count & 0x20,
                          .is_from_near_host = record.sack_count & 0x40,
                          .checksum = (record.window_scale >> 4 & 3) % 3,
                          .window_scale = record.window_scale & 0xF,
                          .ttl = record.ttl,
                          .is_fragment = record.fate & 0x40};
    for (size_t i = 0; i < segment.sack_count; i++) {
        segment.sack[i].start = record.ack + (uint32_t)record.sack[i][0];
        segment.sack[i].end = record.ack + (uint32_t)record.sack[i][1];
    }
    if (record.window_scale >> 6 == ET_ICMP_NONE)
        return segment;
    return (et_segment){.frame = frame,
                        .time = segment.time,
                        .source = segment.source,
                        .destination = segment.destination,
                        .seq = segment.seq,
                        .mss = segment.mss,
                        .icmp = record.window_scale >> 6};
}

/* The other capture has the first sender's packets later, its peers' earlier, and lacks some. */
static void add_to_other(run *input, et_segment segment)
{
    const uint8_t bits = record_of(input, segment.frame).fate;
    const bool is_outgoing = segment.source.port == record_of(input, 1).source_port;
    if ((bits & 3) == 1)
        return;
    segment.time += (is_outgoing ? 1 : -1) * (ET_MILLISECOND << (bits >> 2 & 7));
    segment.frame = input->captures[ET_PAIR_OTHER].count + 1;
    et_segment *slot = ET_ARRAY_PUSH(&input->captures[ET_PAIR_OTHER]);
    assert(slot);
    *slot = segment;
}

static bool read_all(void *context, et_pair_capture capture, et_pair_batch *batch, et_error *error)
{
    (void)error;
    const run *input = context;
    *batch = (et_pair_batch){.segments = input->captures[capture].items,
                             .count = input->captures[capture].count,
                             .is_last = true};
    return true;
}

static et_fate fate_of(void *context, uint64_t frame)
{
    const run *input = context;
    if (input->pairing)
        return et_pairing_fate(input->pairing, frame);
    uint8_t bits = record_of(input, frame).fate;
    return (et_fate){.delivery = (bits & 3) % 3,
                     .sending = bits >> 2 & 3,
                     .earlier = bits >> 4 & 3,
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
    et_examination *examination = *notes;
    const bool is_done = et_examine(&examination, ET_ALL_TIME, &view->stretch, judgements, error);
    *notes = examination;
    for (size_t i = 0; i < view->stretch.retransmissions.count; i++)
        check_detectors(et_detect_retransmission, view, i);
    for (size_t i = 0; i < view->stretch.episodes.count; i++)
        check_detectors(et_detect_episode, view, i);
    return is_done;
}

static void free_examination(void *context, void *notes)
{
    (void)context;
    et_examination_free(notes);
}

static void check_diagnosis(et_joiner *joiner, const et_flow *flow, et_error *error)
{
    const et_flow_identity identity = {
        flow->id, flow->first_frame,
        .endpoints = {flow->directions[ET_CLIENT].endpoint, flow->directions[ET_SERVER].endpoint}};
    et_diagnosis diagnosis = {0};
    const bool is_done = et_examination_finish(flow->notes, flow, &diagnosis, error) &&
                         et_joiner_add(joiner, &identity, &diagnosis, error);
    assert(is_done);
    for (size_t side = 0; side < 2; side++) {
        const et_time_budget time = diagnosis.time[side];
        assert(time.stalled >= 0 && time.window_limited >= 0 && time.sending >= 0 &&
               time.idle >= 0);
    }
    int64_t booked = 0;
    for (size_t i = 0; i < diagnosis.shares.count; i++)
        booked += diagnosis.shares.items[i].tallies[ET_TALLY_RETRANSMISSIONS];
    assert(booked == (int64_t)flow->retransmissions.count);
    et_diagnosis_free(&diagnosis);
}

static void check_findings(et_joiner *joiner)
{
    et_findings findings;
    et_joiner_findings(joiner, &findings);
    for (const et_finding *each = findings.items; each < findings.items + findings.count; each++)
        assert(each->flows > 0 && each->text[0] && each->elapsed >= 0);
}

static bool check_flow(void *context, et_flow *flow, et_judgements *judgements, et_error *error)
{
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
    check_diagnosis(input->joiner, flow, error);
    for (size_t side = 0; side < 2; side++)
        input->packets += flow->directions[side].packets + flow->directions[side].capture_copies;
    return true;
}

/* Returns how many of the frames are segments, and no ICMP messages. */
static uint64_t make_captures(run *input)
{
    uint64_t segments = 0;
    measure_strides(input);
    for (uint64_t frame = 1; frame <= input->count; frame++) {
        et_segment *slot = ET_ARRAY_PUSH(&input->captures[ET_PAIR_FIRST]);
        assert(slot);
        *slot = segment_of(input, frame, frame > 1 ? slot[-1].time : 0);
        segments += slot->icmp == ET_ICMP_NONE;
        add_to_other(input, *slot);
    }
    return segments;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    run input = {.records = data + 1,
                 .record_count = (size - 1) / sizeof(fuzz_segment),
                 .joiner = et_joiner_new()};
    input.count = input.record_count * (data[0] & FUZZ_LONG ? LONG_ROUNDS : 1);
    const uint64_t segments = make_captures(&input);
    const size_t max_flows = data[0] & FUZZ_MAX_FLOWS;
    et_error error;
    if (data[0] & FUZZ_PAIRED) {
        input.pairing = et_pair_captures(
            &(et_pair_config){.context = &input, .read = read_all, .max_flows = max_flows}, &error);
        assert(input.pairing);
    }
    et_analysis *analysis = et_analysis_new(&(et_analysis_config){
        .max_flows = max_flows,
        .context = &input,
        .on_flow = check_flow,
        .on_stretch = check_stretch,
        .free_notes = free_examination,
        .keep = data[0] & FUZZ_TRACE ? keep_trace : NULL,
        .fate_of = data[0] & (FUZZ_FATES | FUZZ_PAIRED) ? fate_of : NULL,
    });
    assert(analysis && input.joiner);
    const bool is_done = et_analysis_add(analysis, input.captures[ET_PAIR_FIRST].items,
                                         (size_t)input.count, &error) &&
                         et_analysis_finish(analysis, &error);
    assert(is_done);
    assert(input.packets == segments);
    check_findings(input.joiner);
    et_analysis_free(analysis);
    et_pairing_free(input.pairing);
    et_joiner_free(input.joiner);
    free(input.captures[ET_PAIR_FIRST].items);
    free(input.captures[ET_PAIR_OTHER].items);
    return 0;
}
