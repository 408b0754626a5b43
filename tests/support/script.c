#include "script.h"

#include "eifeltrace/verdict/analysis.h"
#include <stdio.h>

enum {
    USUAL_WINDOW = 60000,
    CLOCK_BASE = 1000,
};

static struct {
    unsigned options;
    et_analysis *analysis; /* NULL once the capture has ended */
    uint64_t frames;
    et_segment last;
    uint16_t next_id[2];
    uint32_t echo[2];
    et_flow flow;
    et_judgements judgements;
    et_steps steps[ET_DETECTOR_COUNT];
    char text[128];
} script;

static bool keep_flow(void *context, et_flow *flow, et_judgements *judgements, et_error *error)
{
    (void)context;
    (void)error;
    ck_assert_msg(script.flow.first_frame == 0, "the script holds more than one flow");
    script.flow = *flow;
    script.judgements = *judgements;
    *flow = (et_flow){0};
    *judgements = (et_judgements){0};
    return true;
}

/* The detectors can tell their steps only while the packets are in view. */
static bool keep_steps(void *context, void **notes, const et_view *view,
                       const et_judgements *judgements, et_error *error)
{
    (void)context;
    (void)notes;
    (void)judgements;
    (void)error;
    for (et_detector detector = 0; detector < ET_DETECTOR_COUNT; detector++) {
        for (size_t i = view->stretch.retransmissions.count; i-- > 0;) {
            et_detect_retransmission(detector, view, i, &script.steps[detector]);
            ck_assert_uint_gt(script.steps[detector].count, 0);
        }
        if (view->stretch.episodes.count)
            et_detect_episode(detector, view, 0, &script.steps[detector]);
    }
    return true;
}

static et_keep keep_trace(void *context, const et_connection *connection)
{
    (void)context;
    (void)connection;
    return ET_KEEP_TRACE;
}

void begin(unsigned options)
{
    et_analysis_free(script.analysis);
    et_judgements_free(&script.judgements);
    et_flow_free(&script.flow);
    script.options = options;
    script.frames = 0;
    script.next_id[ET_CLIENT] = 100;
    script.next_id[ET_SERVER] = 7000;
    script.echo[ET_CLIENT] = script.echo[ET_SERVER] = 0;
    script.analysis = et_analysis_new(
        &(et_analysis_config){.keep = keep_trace, .on_stretch = keep_steps, .on_flow = keep_flow});
    ck_assert_ptr_nonnull(script.analysis);
}

static uint32_t wire_seq(int64_t seq)
{
    return (uint32_t)seq + (script.options & NEAR_WRAP ? UINT32_MAX - 1500 : 5000000);
}

static uint32_t wire_clock(uint32_t ms)
{
    return ms + (script.options & NEAR_WRAP ? UINT32_MAX - 200 : CLOCK_BASE);
}

uint64_t repeat(double ms)
{
    et_error error;
    script.last.frame = ++script.frames;
    script.last.time = (et_time)(ms * 1000) * ET_MICROSECOND;
    ck_assert(et_analysis_add(script.analysis, &script.last, 1, &error));
    return script.frames;
}

static uint16_t take_id(et_side from, int skip)
{
    const uint16_t id = (uint16_t)(script.next_id[from] + skip);
    if (skip >= 0)
        script.next_id[from] = (uint16_t)(id + 1);
    return script.options & NO_IP_IDS ? 0 : id;
}

static uint64_t emit(et_side from, const script_packet *packet, uint32_t seq, uint32_t acked)
{
    const et_endpoint ends[] = {{{192, 0, 2, 1}, 40000, 4}, {{192, 0, 2, 2}, 5001, 4}};
    const bool is_syn = packet->flags & ET_TCP_SYN;
    if (packet->echo)
        script.echo[from] = (uint32_t)(packet->echo - 1);
    const uint32_t tsval = (uint32_t)(packet->sent > 0 ? packet->sent : packet->ms);
    script.last = (et_segment){
        .source = ends[from],
        .destination = ends[et_side_other(from)],
        .tap = packet->tap,
        .seq = seq,
        .ack = acked,
        .length = packet->length,
        .tsval = wire_clock(tsval),
        .tsecr = wire_clock(script.echo[from]),
        .flags = packet->flags | (is_syn && from == ET_CLIENT ? 0 : ET_TCP_ACK),
        .window = (uint16_t)(packet->window ? packet->window - 1 : USUAL_WINDOW),
        .ip_id = take_id(from, packet->skip_ids),
        .mss = script.options & TIMESTAMPS ? 1012 : 1000,
        .options = (uint8_t)((script.options & TIMESTAMPS ? ET_OPTION_TIMESTAMPS : 0) |
                             (is_syn && script.options & WITH_SACK ? ET_OPTION_SACK_PERMITTED : 0) |
                             (is_syn ? ET_OPTION_MSS : 0)),
        .ttl = script.options & HIGH_TTL ? 128 : 64,
    };
    for (size_t i = 0; i < ET_SACK_BLOCKS && packet->blocks[i].end; i++) {
        script.last.sack[i].start = wire_seq(packet->blocks[i].start);
        script.last.sack[i].end = wire_seq(packet->blocks[i].end);
        script.last.sack_count++;
    }
    const uint64_t frame = repeat(packet->ms);
    if (script.options & MIRRORED)
        repeat(packet->ms + 0.002);
    return frame;
}

uint64_t script_send(script_packet packet)
{
    return emit(ET_CLIENT, &packet, wire_seq(packet.number), 1 + packet.acked);
}

uint64_t script_ack(script_packet packet)
{
    return emit(ET_SERVER, &packet, !(packet.flags & ET_TCP_SYN), wire_seq(packet.number));
}

void handshake_with(unsigned options, uint16_t syn_flags, uint16_t syn_ack_flags)
{
    double answered = options & IN_THE_MIDDLE ? 25 : 49.99;
    if (options & AT_RECEIVER)
        answered = 0.01;
    begin(options);
    send(0, 0, FLAGS(ET_TCP_SYN | syn_flags));
    ack(answered, 1, FLAGS(ET_TCP_SYN | syn_ack_flags));
    send(50, 1, ECHO((int64_t)answered));
    script.echo[ET_SERVER] = 50;
}

void handshake(unsigned options)
{
    const uint16_t echo = options & WITH_XMIT ? ET_TCP_XMIT_ECHO : 0;
    handshake_with(options, echo ? ET_TCP_XMIT | echo : 0, echo);
}

void send_flight(double ms, int64_t seq, int count)
{
    for (int64_t i = 0; i < count; i++)
        send(ms + (double)i, seq + i * 1000, 1000);
}

const et_flow *script_flow(void)
{
    et_error error;
    if (script.analysis)
        ck_assert(et_analysis_finish(script.analysis, &error));
    et_analysis_free(script.analysis);
    script.analysis = NULL;
    return &script.flow;
}

const et_direction *script_sender(void)
{
    return &script_flow()->directions[ET_CLIENT];
}

const et_retransmission *script_resend(size_t index)
{
    ck_assert_uint_lt(index, script_flow()->retransmissions.count);
    return &script.flow.retransmissions.items[index];
}

const et_judgement *script_judgement(size_t index)
{
    script_resend(index);
    return &script.judgements.retransmissions[index];
}

const et_episode *script_episode(size_t index)
{
    ck_assert_uint_lt(index, script_flow()->episodes.count);
    return &script.flow.episodes.items[index];
}

const et_episode_judgement *script_episode_judgement(size_t index)
{
    script_episode(index);
    return &script.judgements.episodes[index];
}

const et_packet *script_frame(uint64_t frame)
{
    const et_packet *packet = et_trace_find(&script_flow()->trace, frame);
    ck_assert_ptr_nonnull(packet);
    return packet;
}

const char *script_last_step(et_detector detector)
{
    script_episode(0);
    return script.steps[detector].lines[script.steps[detector].count - 1].text;
}

et_detection script_episode_detection(et_detector detector, size_t index)
{
    const uint64_t frame = script_episode(index)->first_frame;
    return et_detection_of(&script.judgements.episode_detections[index], detector, frame);
}

const char *script_detection(et_detector detector, size_t index, bool is_episode)
{
    et_detection found;
    if (is_episode) {
        found = script_episode_detection(detector, index);
    } else {
        const uint64_t frame = script_resend(index)->frame;
        found =
            et_detection_of(&script.judgements.retransmission_detections[index], detector, frame);
    }
    snprintf(script.text, sizeof script.text, "%s%s%s", et_result_name(found.result),
             found.step ? " " : "", found.step ? found.step : "");
    return script.text;
}

const char *script_judgement_text(size_t index)
{
    const et_judgement *judgement = script_judgement(index);
    snprintf(script.text, sizeof script.text, "%s %s %s", et_verdict_name(judgement->verdict),
             et_certainty_name(judgement->certainty), judgement->evidence[0].rule->name);
    return script.text;
}

const char *script_verdicts(void)
{
    const size_t count = script_flow()->retransmissions.count;
    ck_assert_uint_lt(count, sizeof script.text);
    for (size_t i = 0; i < count; i++)
        script.text[i] = et_verdict_name(script_judgement(i)->verdict)[0];
    script.text[count] = '\0';
    return script.text;
}
