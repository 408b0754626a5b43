#include "focus.h"

#include "subject.h"
#include "walk.h"

#include <inttypes.h>

enum {
    NEIGHBOURS = 40, /* packets on each side of a frame that is part of no trouble */
    STALL_NEIGHBOURS = 12,
};

#define NO_FOCUS ((et_focus){.x = ET_INTERVAL_EMPTY})

static size_t episode_index(const et_plot_subject *subject, const et_episode *episode)
{
    return (size_t)(episode - subject->flow->episodes.items);
}

static const et_episode_judgement *judgement_of(const et_plot_subject *subject,
                                                const et_episode *episode)
{
    return &subject->judgements->episodes[episode_index(subject, episode)];
}

static uint64_t resent_count(const et_episode_judgement *judgement)
{
    return (uint64_t)judgement->counts[ET_VERDICT_SPURIOUS] +
           judgement->counts[ET_VERDICT_GENUINE] + judgement->counts[ET_VERDICT_UNKNOWN];
}

/* Needless retransmissions count double, so that it is the episode that the summary names. */
static bool is_worse(const et_episode_judgement *a, const et_episode_judgement *b)
{
    return resent_count(a) + a->counts[ET_VERDICT_SPURIOUS] >
           resent_count(b) + b->counts[ET_VERDICT_SPURIOUS];
}

static bool check_episode(const et_plot_subject *subject, const et_plot_zoom *zoom, et_error *error)
{
    const et_flow *flow = subject->flow;
    size_t count = flow->episodes.count;
    if (zoom->episode >= count) {
        et_word held = count > 1 ? et_text_word("episodes 0 to %zu", count - 1)
                                 : et_text_word("%s", count == 1 ? "only episode 0" : "none");
        return et_fail(error, "there is no episode %" PRIu64 ": flow %" PRIu64 " has %s",
                       zoom->episode, flow->id, held.text);
    }
    et_side from = flow->episodes.items[zoom->episode].from;
    return from == subject->sender ||
           et_fail(error,
                   "episode %" PRIu64 " of flow %" PRIu64 " is the %s's; leave out --direction",
                   zoom->episode, flow->id, et_side_name(from));
}

/* Its first spurious retransmission, or else its first. */
static size_t protagonist_of(const et_plot_subject *subject, const et_episode *episode)
{
    const et_flow *flow = subject->flow;
    for (size_t i = episode->opener; i < flow->retransmissions.count; i++)
        if (flow->retransmissions.items[i].episode == episode_index(subject, episode) &&
            subject->judgements->retransmissions[i].verdict == ET_VERDICT_SPURIOUS)
            return i;
    return episode->opener;
}

static void include_frame(et_interval *span, const et_trace *trace, uint64_t frame, et_time zero)
{
    const et_packet *packet = et_trace_find(trace, frame);
    if (packet != NULL)
        et_interval_include(span, et_time_seconds(packet->time - zero));
}

/* The first of the duplicate ACKs that opened it; 0 if there is none. */
static uint64_t first_duplicate_ack(const et_flow *flow, const et_episode *episode)
{
    const et_retransmission *opener = &flow->retransmissions.items[episode->opener];
    for (size_t i = 0; i < flow->trace.count && flow->trace.items[i].frame < opener->frame; i++) {
        const et_packet *packet = &flow->trace.items[i];
        if (et_packet_answers(packet, episode->from) && packet->is_duplicate_ack &&
            packet->ack == opener->seq)
            return packet->frame;
    }
    return 0;
}

/* From the originals that it resends to the last evidence about the protagonist. */
static et_interval episode_span(const et_plot_subject *subject, const et_episode *episode,
                                size_t protagonist, et_time zero)
{
    const et_flow *flow = subject->flow;
    const et_judgement *judgement = &subject->judgements->retransmissions[protagonist];
    et_interval span = ET_INTERVAL_EMPTY;
    et_interval_include(&span, et_time_seconds(episode->start_time - zero));
    et_interval_include(&span, et_time_seconds(episode->end_time - zero));
    for (size_t i = episode->opener; i < flow->retransmissions.count; i++) {
        const et_retransmission *resent = &flow->retransmissions.items[i];
        if (resent->episode == episode_index(subject, episode)) {
            include_frame(&span, &flow->trace, resent->original_frame, zero);
            include_frame(&span, &flow->trace, resent->frame, zero);
        }
    }
    for (size_t i = 0; i < judgement->evidence_count; i++)
        include_frame(&span, &flow->trace, judgement->evidence[i].frame, zero);
    if (episode->trigger == ET_TRIGGER_FAST)
        include_frame(&span, &flow->trace, first_duplicate_ack(flow, episode), zero);
    /* A round trip before it shows the sending of an original that the capture lacks. */
    double round_trip = et_time_seconds(flow->directions[ET_CLIENT].rtt.min) +
                        et_time_seconds(flow->directions[ET_SERVER].rtt.min);
    et_interval_include(&span, et_time_seconds(episode->start_time - zero) - round_trip);
    return span;
}

static et_phrase episode_phrase(const et_plot_subject *subject, const et_episode *episode)
{
    static const char *const openings[ET_TRIGGER_COUNT] = {
        [ET_TRIGGER_UNKNOWN] = "recovery",     [ET_TRIGGER_TIMEOUT] = "timeout",
        [ET_TRIGGER_FAST] = "fast retransmit", [ET_TRIGGER_PROBE] = "tail loss probe",
        [ET_TRIGGER_RECOVERY] = "recovery",
    };
    const et_episode_judgement *judgement = judgement_of(subject, episode);
    return et_phrase_of("Episode %" PRIu64 ": %s%s, %s resent",
                        subject->flow->episodes_before + episode_index(subject, episode),
                        judgement->opened_needlessly ? "spurious " : "", openings[episode->trigger],
                        et_text_counted(resent_count(judgement), "segment").text);
}

static et_focus on_retransmission(const et_plot_subject *subject, size_t index, et_time zero)
{
    const et_retransmission *resent = &subject->flow->retransmissions.items[index];
    const et_episode *episode = &subject->flow->episodes.items[resent->episode];
    return (et_focus){episode_span(subject, episode, index, zero), episode_phrase(subject, episode),
                      resent, subject->flow->retransmissions.items[episode->opener].frame, NULL};
}

static et_focus on_episode(const et_plot_subject *subject, const et_episode *episode, et_time zero)
{
    return on_retransmission(subject, protagonist_of(subject, episode), zero);
}

et_interval et_time_around(const et_trace *trace, uint64_t frame, size_t before, size_t after,
                           et_time zero)
{
    const et_packet *packet = et_trace_find(trace, frame);
    size_t index = packet != NULL ? (size_t)(packet - trace->items) : 0;
    et_interval x = ET_INTERVAL_EMPTY;
    for (size_t i = index > before ? index - before : 0; i < trace->count && i <= index + after;
         i++)
        et_interval_include(&x, et_time_seconds(trace->items[i].time - zero));
    return x;
}

/* With the sender's first retransmission in it from `frame` on, and what leads in and out. */
static et_focus on_stall(const et_plot_subject *subject, const et_stall *stall, uint64_t frame,
                         et_time zero)
{
    const et_flow *flow = subject->flow;
    et_focus focus = {.x = ET_INTERVAL_EMPTY, .frame = stall->first_frame};
    for (size_t i = 0; i < flow->retransmissions.count && focus.protagonist == NULL; i++) {
        const et_retransmission *resent = &flow->retransmissions.items[i];
        if (resent->from == subject->sender && frame <= resent->frame &&
            resent->frame <= stall->last_frame)
            focus = on_retransmission(subject, i, zero);
    }
    const et_interval own = et_stall_span(stall, zero);
    et_interval_include(
        &focus.x, et_time_around(&flow->trace, stall->first_frame, STALL_NEIGHBOURS, 0, zero).low);
    et_interval_include(
        &focus.x, et_time_around(&flow->trace, stall->last_frame, 0, STALL_NEIGHBOURS, zero).high);
    /* The stall keeps a third of the panel, however long its recovery is. */
    focus.x = (et_interval){et_clamp(focus.x.low, own.low - et_interval_length(own), own.low),
                            et_clamp(focus.x.high, own.high, own.high + et_interval_length(own))};
    if (focus.protagonist != NULL)
        include_frame(&focus.x, &flow->trace, focus.protagonist->original_frame, zero);
    focus.heading = et_phrase_of("Stall of %s%s%s", et_text_duration(stall->duration).text,
                                 focus.protagonist != NULL ? ". " : "", focus.heading.text);
    focus.stall = stall;
    return focus;
}

static et_focus on_frame(const et_plot_subject *subject, uint64_t frame, et_time zero)
{
    const et_flow *flow = subject->flow;
    const et_stall *stall = et_plot_stall_at(subject, subject->sender, frame);
    if (stall != NULL) {
        bool is_resent = et_trace_find(&flow->trace, frame)->role == ET_ROLE_RETRANSMISSION;
        return on_stall(subject, stall, is_resent ? frame : stall->first_frame, zero);
    }
    for (size_t i = 0; i < flow->retransmissions.count; i++) {
        const et_retransmission *resent = &flow->retransmissions.items[i];
        if (resent->from == subject->sender &&
            (resent->frame == frame || resent->original_frame == frame))
            return on_retransmission(subject, i, zero);
    }
    for (size_t i = 0; i < flow->episodes.count; i++) {
        const et_episode *episode = &flow->episodes.items[i];
        if (episode->from == subject->sender && episode->first_frame <= frame &&
            frame <= episode->last_frame)
            return on_episode(subject, episode, zero);
    }
    return (et_focus){et_time_around(&flow->trace, frame, NEIGHBOURS, NEIGHBOURS, zero),
                      et_phrase_of("Around frame %" PRIu64, frame), .frame = frame};
}

bool et_focus_on_zoom(et_focus *focus, const et_plot_subject *subject, const et_plot_zoom *zoom,
                      et_time zero, et_error *error)
{
    const et_flow *flow = subject->flow;
    *focus = NO_FOCUS;
    if (zoom->has_episode) {
        if (!check_episode(subject, zoom, error))
            return false;
        *focus = on_episode(subject, &flow->episodes.items[zoom->episode], zero);
    } else if (zoom->frame > 0) {
        if (et_trace_find(&flow->trace, zoom->frame) == NULL)
            return et_fail(error, "frame %" PRIu64 " is not in flow %" PRIu64 "; leave out --flow",
                           zoom->frame, flow->id);
        *focus = on_frame(subject, zoom->frame, zero);
    }
    return true;
}

static const et_stall *longest_stall(const et_plot_subject *subject, et_time zero, et_interval x)
{
    const et_stall *longest = NULL;
    for (size_t i = 0; i < et_subject_stall_count(subject); i++) {
        const et_stall *stall = &subject->diagnosis->stalls.items[i];
        if (stall->from == subject->sender &&
            et_interval_holds(x, et_stall_span(stall, zero).low) &&
            (longest == NULL || stall->duration > longest->duration))
            longest = stall;
    }
    return longest;
}

et_focus et_focus_on_worst(const et_plot_subject *subject, et_time zero, et_interval x)
{
    const et_stall *stall = longest_stall(subject, zero, x);
    if (stall != NULL)
        return on_stall(subject, stall, stall->first_frame, zero);
    const et_episode *worst = NULL;
    for (size_t i = 0; i < subject->flow->episodes.count; i++) {
        const et_episode *episode = &subject->flow->episodes.items[i];
        if (episode->from == subject->sender &&
            et_interval_holds(x, et_time_seconds(episode->start_time - zero)) &&
            (worst == NULL ||
             is_worse(judgement_of(subject, episode), judgement_of(subject, worst))))
            worst = episode;
    }
    return worst != NULL ? on_episode(subject, worst, zero) : NO_FOCUS;
}
