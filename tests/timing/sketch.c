#include "sketch.h"

#include <check.h>
#include <string.h>

enum {
    ROOM = 256
};

static struct {
    et_packet packets[ROOM];
    et_retransmission retransmissions[ROOM];
    et_judgement judgements[ROOM];
    et_episode episodes[ROOM];
    et_episode_judgement episode_judgements[ROOM];
} store;

et_flow flow;
et_judgements judgements;

et_direction *sketch_sender(void)
{
    memset(&store, 0, sizeof store);
    judgements =
        (et_judgements){.retransmissions = store.judgements, .episodes = store.episode_judgements};
    flow = (et_flow){
        .trace.items = store.packets,
        .retransmissions.items = store.retransmissions,
        .episodes.items = store.episodes,
    };
    flow.directions[ET_CLIENT] = (et_direction){
        .vantage = ET_VANTAGE_SENDER,
        .has_syn = true,
        .segment_size = SEGMENT,
        .rtt = {.samples = 1, .min = MS(100), .max = MS(100), .sum = MS(100)},
        .last_data_time = 1000 * ET_SECOND,
    };
    return &flow.directions[ET_CLIENT];
}

static et_packet *add_packet(double time, et_packet packet)
{
    ck_assert_uint_lt(flow.trace.count, ROOM);
    packet.time = MS(time);
    packet.frame = flow.trace.count + 1;
    packet.window = 65535;
    store.packets[flow.trace.count] = packet;
    return &store.packets[flow.trace.count++];
}

void sketch_handshake(double time)
{
    add_packet(0, (et_packet){.flags = ET_TCP_SYN, .role = ET_ROLE_ORIGINAL});
    sketch_ack(time, 1, time);
}

et_packet *sketch_send(double time, et_seq seq)
{
    flow.directions[ET_CLIENT].bytes += SEGMENT;
    return add_packet(time, (et_packet){.seq = seq, .length = SEGMENT, .role = ET_ROLE_ORIGINAL});
}

void sketch_resend(double time, et_seq seq, et_trigger trigger, et_cause cause)
{
    et_packet *packet = sketch_send(time, seq);
    packet->role = ET_ROLE_RETRANSMISSION;
    size_t index = flow.retransmissions.count++;
    store.retransmissions[index] =
        (et_retransmission){.frame = packet->frame, .time = MS(time), .trigger = (uint8_t)trigger};
    store.judgements[index].cause = cause;
    if (cause != ET_CAUSE_UNKNOWN)
        store.judgements[index].verdict =
            cause == ET_CAUSE_LOSS ? ET_VERDICT_GENUINE : ET_VERDICT_SPURIOUS;
}

et_packet *sketch_ack(double time, et_seq ack, double rtt)
{
    return add_packet(
        time, (et_packet){.from = ET_SERVER, .flags = ET_TCP_ACK, .ack = ack, .rtt = MS(rtt)});
}

et_episode *sketch_episode(et_trigger trigger, uint32_t flight)
{
    size_t index = flow.episodes.count++;
    store.episodes[index] = (et_episode){
        .trigger = (uint8_t)trigger,
        .outstanding = {1, 1 + (et_seq)flight * SEGMENT},
        .timeouts = trigger == ET_TRIGGER_TIMEOUT,
        .head_resends = 1,
        .first_ack = {.frame = 1, .acked = SEGMENT, .flight = (flight - 1) * SEGMENT},
    };
    store.episode_judgements[index] = (et_episode_judgement){
        .verdict = ET_VERDICT_SPURIOUS,
        .cause = ET_CAUSE_DELAY,
        .opened_needlessly = true,
        .counts[ET_VERDICT_SPURIOUS] = 1,
        .bytes[ET_VERDICT_SPURIOUS] = SEGMENT,
    };
    return &store.episodes[index];
}

et_flow_timing sketch_survey(et_survey *survey)
{
    et_error error;
    et_watch *watch = NULL;
    for (size_t i = 0; i <= flow.trace.count; i++) {
        et_flow part = flow;
        part.trace = (et_trace){.items = store.packets + i, .count = i < flow.trace.count};
        ck_assert(et_watch_feed(&watch, &survey->options, &part, &judgements, &error));
    }
    et_flow_timing timing;
    ck_assert(et_survey_add(survey, &flow, watch, &timing, &error));
    et_watch_free(watch);
    return timing;
}
