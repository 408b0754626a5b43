#include "subject.h"

#include "eifeltrace/packet/endpoint.h"
#include "framing.h"

#include <inttypes.h>

et_phrase et_source_phrase(const et_plot_source *source)
{
    et_phrase phrase = {""};
    et_phrase_append_file(&phrase, source->path);
    if (source->more_files > 0)
        et_phrase_append(&phrase, " and %s", et_text_counted(source->more_files, "more file").text);
    return phrase;
}

et_phrase et_flow_phrase(const et_flow *flow, et_side sender, const char *arrow)
{
    return et_phrase_of("%s %s %s", et_endpoint_text(&flow->directions[sender].endpoint).text,
                        arrow,
                        et_endpoint_text(&flow->directions[et_side_other(sender)].endpoint).text);
}

void et_append_verdict_counts(et_figure *figure, const char *noun)
{
    static const et_verdict order[] = {ET_VERDICT_SPURIOUS, ET_VERDICT_GENUINE, ET_VERDICT_UNKNOWN};
    et_phrase parts = {""};
    size_t total = 0;
    for (size_t i = 0; i < ET_COUNT(order); i++) {
        size_t count = figure->series[et_verdict_layer(order[i])].marks.count;
        if (count > 0)
            et_phrase_append(&parts, "%s %s %s", total == 0 ? ":" : ",", et_text_count(count).text,
                             et_verdict_name(order[i]));
        total += count;
    }
    if (total == 0)
        et_phrase_append(&figure->subtitle, "No %ss.", noun);
    else
        et_phrase_append(&figure->subtitle, "%s%s.", et_text_counted(total, noun).text, parts.text);
}

void et_subject_name(const et_plot_subject *subject, et_figure *figure)
{
    static const char *const places[] = {
        [ET_VANTAGE_UNKNOWN] = "",
        [ET_VANTAGE_SENDER] = ", taken at the sender",
        [ET_VANTAGE_MIDDLE] = ", taken on the path",
        [ET_VANTAGE_RECEIVER] = ", taken at the receiver",
    };
    const et_flow *flow = subject->flow;
    figure->title = et_phrase_of("Flow %" PRIu64 ": %s", flow->id,
                                 et_flow_phrase(flow, subject->sender, "→").text);
    figure->subtitle = et_source_phrase(&subject->source);
    if (subject->pairing != NULL) {
        et_phrase_append(&figure->subtitle, " and ");
        et_phrase_append_file(&figure->subtitle, subject->source.receiver_path);
    } else {
        et_phrase_append(&figure->subtitle, "%s",
                         places[flow->directions[subject->sender].vantage]);
    }
    et_phrase_append(&figure->subtitle, ". ");
}

static size_t episode_index(const et_plot_subject *subject, const et_episode *episode)
{
    return (size_t)(episode - subject->flow->episodes.items);
}

static const et_episode_judgement *judgement_of(const et_plot_subject *subject,
                                                const et_episode *episode)
{
    return &subject->judgements->episodes[episode_index(subject, episode)];
}

void et_subject_shade_episodes(const et_plot_subject *subject, et_time zero, et_figure *figure)
{
    for (size_t i = 0; i < subject->flow->episodes.count; i++) {
        const et_episode *episode = &subject->flow->episodes.items[i];
        if (episode->from != subject->sender)
            continue;
        bool is_needless = judgement_of(subject, episode)->opened_needlessly;
        et_figure_add(figure, is_needless ? ET_LAYER_NEEDLESS_EPISODE : ET_LAYER_EPISODE,
                      et_time_seconds(episode->start_time - zero), (double)i,
                      et_time_seconds(et_max(0, episode->end_time - episode->start_time)));
    }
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

const et_episode *et_subject_episode(const et_plot_subject *subject, const et_plot_zoom *zoom,
                                     et_time zero, et_interval x)
{
    if (zoom->has_episode)
        return &subject->flow->episodes.items[zoom->episode];
    const et_episode *worst = NULL;
    for (size_t i = 0; i < subject->flow->episodes.count; i++) {
        const et_episode *episode = &subject->flow->episodes.items[i];
        if (episode->from == subject->sender &&
            et_interval_holds(x, et_time_seconds(episode->start_time - zero)) &&
            (worst == NULL ||
             is_worse(judgement_of(subject, episode), judgement_of(subject, worst))))
            worst = episode;
    }
    return worst;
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

size_t et_subject_protagonist(const et_plot_subject *subject, const et_episode *episode)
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

et_interval et_subject_episode_span(const et_plot_subject *subject, const et_episode *episode,
                                    et_time zero)
{
    const et_flow *flow = subject->flow;
    size_t protagonist = et_subject_protagonist(subject, episode);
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
    /* A round trip before it shows the sending of an original that the capture lacks. */
    double round_trip = et_time_seconds(flow->directions[ET_CLIENT].rtt.min) +
                        et_time_seconds(flow->directions[ET_SERVER].rtt.min);
    et_interval_include(&span, et_time_seconds(episode->start_time - zero) - round_trip);
    return et_interval_pad(span, 0.2, 1e-5);
}

bool et_subject_frame_time(const et_plot_subject *subject, const et_plot_zoom *zoom, et_time zero,
                           et_figure *figure, et_error *error)
{
    et_interval focus = ET_INTERVAL_EMPTY;
    if (zoom->has_episode) {
        if (!check_episode(subject, zoom, error))
            return false;
        const et_episode *episode = &subject->flow->episodes.items[zoom->episode];
        focus = et_subject_episode_span(subject, episode, zero);
        figure->main.heading = et_subject_episode_phrase(subject, episode);
    }
    return et_frame_time(figure, zoom, focus, "Whole flow", error);
}

et_phrase et_subject_episode_phrase(const et_plot_subject *subject, const et_episode *episode)
{
    static const char *const openings[ET_TRIGGER_COUNT] = {
        [ET_TRIGGER_UNKNOWN] = "recovery",     [ET_TRIGGER_TIMEOUT] = "timeout",
        [ET_TRIGGER_FAST] = "fast retransmit", [ET_TRIGGER_PROBE] = "tail loss probe",
        [ET_TRIGGER_RECOVERY] = "recovery",
    };
    const et_episode_judgement *judgement = judgement_of(subject, episode);
    return et_phrase_of("Episode %zu: %s%s, %s resent", episode_index(subject, episode),
                        judgement->opened_needlessly ? "spurious " : "", openings[episode->trigger],
                        et_text_counted(resent_count(judgement), "segment").text);
}
